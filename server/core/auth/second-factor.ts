/** TOTP (RFC 6238: SHA-1, six digits, 30 seconds) and backup codes. The server's clock decides. */
import { createHmac } from "node:crypto";
import { Secret, TOTP } from "otpauth";
import { asCrockford } from "@/protocol/auth/recovery-key";
import { AppError } from "@/protocol/errors";
import { transact, type Transaction } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { Context } from "../context/context";

/** Under the app secret, so that a backup code works while the master key is locked and a dump gives none away. */
export function backupCodeHash(ctx: Context, memberId: string, code: string): string {
  return createHmac("sha256", ctx.secrets.derive("backup codes"))
    .update(`${memberId} ${asCrockford(code)}`)
    .digest("base64url");
}

async function spendAppCode(tx: Transaction, memberId: string, token: string, mayRepeat: boolean): Promise<boolean> {
  const { totpSecret } = await tx.credential.findUniqueOrThrow({ where: { memberId }, select: { totpSecret: true } });
  if (!totpSecret) return false;
  const totp = new TOTP({ secret: Secret.fromBase32(totpSecret) });
  const timestamp = Date.now();
  const drift = totp.validate({ token, timestamp, window: 1 });
  if (drift === null) return false;
  const step = totp.counter({ timestamp }) + drift;
  const where = { memberId, totpLastStep: { lt: step } };
  return (await tx.credential.updateMany({ where, data: { totpLastStep: step } })).count > 0 || mayRepeat;
}

function spendBackupCode(ctx: Context, memberId: string, code: string): Promise<boolean> {
  const hash = backupCodeHash(ctx, memberId, code);
  return transact(ctx.db, async (tx) => {
    const spent = await tx.$executeRaw`
      UPDATE "Credential" SET "backupCodes" = array_remove("backupCodes", ${hash})
      WHERE "memberId" = ${memberId}::uuid AND ${hash} = ANY("backupCodes")`;
    if (spent > 0) await audit(tx, ctx, { action: "auth.backup_code_used", actorId: memberId, subjectId: memberId });
    return spent > 0;
  });
}

/**
 * Each code works once. Wrong ones are counted by member, from wherever they come.
 * @param enrolling The code only shows that the app works: it must be the app's, and a retry may bring it again.
 * @throws AppError `wrong_code`
 */
export async function spendCode(
  ctx: Context,
  memberId: string,
  typed: string,
  { enrolling = false } = {},
): Promise<void> {
  await ctx.rateLimiter.consume("secondFactor", memberId);
  const code = asCrockford(typed);
  const right = /^\d{6}$/.test(code)
    ? await spendAppCode(ctx.db, memberId, code, enrolling)
    : !enrolling && (await spendBackupCode(ctx, memberId, code));
  if (right) return ctx.rateLimiter.refund("secondFactor", memberId);
  await audit(ctx.db, ctx, { action: "auth.second_factor_failed", subjectId: memberId });
  throw new AppError("wrong_code");
}

export const hasSecondFactor = async (tx: Transaction, memberId: string) =>
  (await tx.credential.count({ where: { memberId, totpEnabledAt: { not: null } } })) > 0;

/** Every way into an account passes here. @throws AppError `second_factor_required`, `wrong_code` */
export async function checkSecondFactor(ctx: Context, memberId: string, code: string | undefined): Promise<void> {
  if (!(await hasSecondFactor(ctx.db, memberId))) return;
  if (!code) throw new AppError("second_factor_required");
  await spendCode(ctx, memberId, code);
}
