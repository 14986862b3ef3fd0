import { Secret, TOTP } from "otpauth";
import { newBackupCodes } from "@/protocol/auth/backup-codes";
import type { PasswordProof } from "@/protocol/auth/wire";
import { AppError } from "@/protocol/errors";
import { transact, type Transaction } from "@/server/platform/db/client";
import type { Prisma } from "@/server/platform/db/generated/client";
import { audit } from "../audit/record";
import { readCommunity } from "../community/community";
import type { Context, MemberContext } from "../context/context";
import { asConfirmed, confirmPassword } from "../credentials/confirm-password";
import { lockCredential, nextEpoch } from "../credentials/credential";
import { backupCodeHash, hasSecondFactor, spendCode } from "./second-factor";

const hashesOf = (ctx: MemberContext, codes: string[]) =>
  codes.map((code) => backupCodeHash(ctx, ctx.viewer.memberId, code));

/** In an app's label, a colon divides the issuer from the account, even when it is escaped. */
const withoutColons = (name: string) => name.replace(/\s*:\s*/g, " ").trim();

/** Nothing is asked for until a code has shown that the app works, by when the member has the backup codes too. */
export async function beginSecondFactor(ctx: MemberContext, confirmation: PasswordProof) {
  const { memberId } = ctx.viewer;
  const secret = new Secret({ size: 20 });
  const codes = newBackupCodes();
  return asConfirmed(ctx, await confirmPassword(ctx, confirmation), async (tx) => {
    const { count } = await tx.credential.updateMany({
      where: { memberId, totpEnabledAt: null },
      data: { totpSecret: secret.base32, totpLastStep: 0, backupCodes: hashesOf(ctx, codes) },
    });
    if (count === 0) throw new AppError("conflict");
    const member = await tx.member.findUniqueOrThrow({ where: { id: memberId }, select: { name: true } });
    const issuer = withoutColons((await readCommunity(tx)).name);
    const uri = new TOTP({ issuer, label: withoutColons(member.name), secret }).toString();
    return { secret: secret.base32, uri, backupCodes: codes };
  });
}

export async function enableSecondFactor(ctx: MemberContext, code: string): Promise<void> {
  const { memberId } = ctx.viewer;
  await spendCode(ctx, memberId, code, { enrolling: true });
  await transact(ctx.db, async (tx) => {
    await lockCredential(tx, memberId);
    if (await hasSecondFactor(tx, memberId)) return;
    // Had another device begun afresh meanwhile, the last step would be back at zero.
    const where = { memberId, totpLastStep: { gt: 0 } };
    const { count } = await tx.credential.updateMany({ where, data: { totpEnabledAt: new Date() } });
    if (count === 0) throw new AppError("attempt_expired");
    await nextEpoch(tx, memberId);
    await audit(tx, ctx, { action: "auth.second_factor_enabled", subjectId: memberId });
  });
}

/** Also for an operator, when a member has lost both the app and the backup codes. It audits. */
export async function removeSecondFactor(tx: Transaction, ctx: Context, memberId: string): Promise<void> {
  const data = { totpSecret: null, totpEnabledAt: null, totpLastStep: 0, backupCodes: [] };
  await tx.credential.updateMany({ where: { memberId }, data });
  await audit(tx, ctx, { action: "auth.second_factor_disabled", subjectId: memberId });
}

type BothFactors = { confirmation: PasswordProof; code: string };

/** @param done How the credential stands afterwards. A retry finds it so, and brings a code that the first try spent. */
async function withBothFactors(
  ctx: MemberContext,
  input: BothFactors,
  done: Prisma.CredentialWhereInput,
  work: (tx: Transaction) => Promise<void>,
) {
  const claim = await confirmPassword(ctx, input.confirmation);
  if ((await ctx.db.credential.count({ where: { memberId: claim.memberId, ...done } })) > 0) return;
  await spendCode(ctx, claim.memberId, input.code);
  await asConfirmed(ctx, claim, work);
}

export const disableSecondFactor = (ctx: MemberContext, input: BothFactors) =>
  withBothFactors(ctx, input, { totpSecret: null }, (tx) => removeSecondFactor(tx, ctx, ctx.viewer.memberId));

/** The browser brings `codes` that it has already shown, so that a lost reply leaves nobody without any. */
export async function replaceBackupCodes(
  ctx: MemberContext,
  { codes = newBackupCodes(), ...input }: BothFactors & { codes?: string[] },
): Promise<string[]> {
  const { memberId } = ctx.viewer;
  const backupCodes = hashesOf(ctx, codes);
  await withBothFactors(ctx, input, { backupCodes: { equals: backupCodes } }, async (tx) => {
    await tx.credential.updateMany({ where: { memberId }, data: { backupCodes } });
    await audit(tx, ctx, { action: "auth.backup_codes_changed", subjectId: memberId });
  });
  return codes;
}
