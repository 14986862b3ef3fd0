import { Secret, TOTP } from "otpauth";
import { newBackupCodes } from "@/protocol/auth/backup-codes";
import type { PasswordProof } from "@/protocol/auth/wire";
import { AppError } from "@/protocol/errors";
import { audit } from "../audit/record";
import { readCommunity } from "../community/community";
import type { Context, MemberContext } from "../context";
import { transact, type Transaction } from "../db/client";
import { asConfirmed, confirmPassword } from "./confirm-password";
import { lockCredential, nextEpoch } from "./credential";
import { backupCodeHash, spendCode } from "./second-factor";

const hashesOf = (ctx: MemberContext, codes: string[]) =>
  codes.map((code) => backupCodeHash(ctx, ctx.viewer.memberId, code));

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
    const { name: label } = await tx.member.findUniqueOrThrow({ where: { id: memberId }, select: { name: true } });
    const { name: issuer } = await readCommunity(tx);
    return { secret: secret.base32, uri: new TOTP({ issuer, label, secret }).toString(), backupCodes: codes };
  });
}

export async function enableSecondFactor(ctx: MemberContext, code: string): Promise<void> {
  const { memberId } = ctx.viewer;
  await spendCode(ctx, memberId, code, { appOnly: true });
  await transact(ctx.db, async (tx) => {
    await lockCredential(tx, memberId);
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

async function withBothFactors(ctx: MemberContext, input: BothFactors, work: (tx: Transaction) => Promise<void>) {
  const claim = await confirmPassword(ctx, input.confirmation);
  await spendCode(ctx, claim.memberId, input.code);
  await asConfirmed(ctx, claim, work);
}

export const disableSecondFactor = (ctx: MemberContext, input: BothFactors) =>
  withBothFactors(ctx, input, (tx) => removeSecondFactor(tx, ctx, ctx.viewer.memberId));

/** The browser brings `codes` that it has already shown, so that a lost reply leaves nobody without any. */
export async function replaceBackupCodes(
  ctx: MemberContext,
  { codes = newBackupCodes(), ...input }: BothFactors & { codes?: string[] },
): Promise<string[]> {
  const { memberId } = ctx.viewer;
  await withBothFactors(ctx, input, async (tx) => {
    await tx.credential.updateMany({ where: { memberId }, data: { backupCodes: hashesOf(ctx, codes) } });
    await audit(tx, ctx, { action: "auth.backup_codes_changed", subjectId: memberId });
  });
  return codes;
}
