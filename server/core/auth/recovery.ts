/** Getting back in without the password: by recovery key or reset link. No key changes before the last step. */
import * as z from "zod";
import type { NewVault, PasswordLock } from "@/protocol/auth/wire";
import { toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { transact, type Transaction } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { Context } from "../context/context";
import { claimSchema, defineChallenge } from "../credentials/challenges";
import { lockClaimed, lockCredential, nextEpoch } from "../credentials/credential";
import { countGuess, forgiveGuess, passwordsOf } from "../credentials/password-check";
import { endSessions, startSession } from "../credentials/sessions";
import { hashToken } from "../credentials/tokens";
import { queueMail } from "../mail/queue";
import { createVault, passwordColumns, readVault } from "../vault/vault";
import { readableEmail } from "./email";
import { findResetLink } from "./reset-links";
import { checkSecondFactor } from "./second-factor";
import { findVaultByEmail } from "./sign-in";
import { entryOf } from "./welcome";

const permitSchema = claimSchema.extend({
  by: z.enum(["recoveryKey", "custody", "freshStart"]),
  /** The hash of the reset link that earned it. */
  link: z.string().optional(),
});
type Permit = z.infer<typeof permitSchema>;

const permits = defineChallenge("new-password", permitSchema);

type Start = { code?: string; request: string };

/** The only way to a permit, so that neither a recovery nor a reset gets round the second factor. */
async function issuePermit(ctx: Context, permit: Permit, { code, request }: Start) {
  const { memberId } = permit;
  await checkSecondFactor(ctx, memberId, code);
  // Each response lets its holder test one guess at the old password, so they are not handed out without end.
  await ctx.rateLimiter.consume("tokenCheck", memberId);
  return {
    owner: { communityId: ctx.communityId, memberId },
    challenge: await permits.issue(ctx, permit),
    response: await passwordsOf(ctx).register(memberId, request),
    vault: await readVault(ctx.db, memberId),
  };
}

export async function startRecovery(ctx: Context, input: Start & { email: string; proof: string }) {
  const { index, known } = await findVaultByEmail(ctx, input.email);
  // Counted apart from passwords: it is after five wrong ones that a member reaches for their recovery key.
  const guess = await countGuess(ctx, `recovery ${index}`);
  if (known?.proofHash !== hashToken(input.proof)) {
    await audit(ctx.db, ctx, { action: "auth.recovery_failed", actorId: null, subjectId: known?.memberId });
    throw new AppError("wrong_recovery_key");
  }
  await forgiveGuess(ctx, guess);
  const { memberId, epoch } = known;
  const permit = await issuePermit(ctx, { memberId, epoch, by: "recoveryKey" }, input);
  const vault = await ctx.db.vault.findUniqueOrThrow({
    where: { liveMemberId: memberId },
    select: { recoveryWrap: true },
  });
  return { ...permit, wrap: toBase64(vault.recoveryWrap) };
}

/**
 * Whoever has the link could stop here, with the key and without changing the password, so the member is told now. A browser
 * that asks again is given nothing new, and is not counted again.
 */
function recordRelease(ctx: Context, memberId: string, attempt: string | undefined): Promise<void> {
  const custodyReleasedTo = attempt ? hashToken(attempt) : null;
  return transact(ctx.db, async (tx) => {
    await lockCredential(tx, memberId);
    const where = { memberId, custodyReleasedTo, custodyReleases: { gt: 0 } };
    if (!attempt || (await tx.credential.count({ where })) === 0) {
      const data = { custodyReleasedTo, custodyReleases: { increment: 1 } };
      await tx.credential.updateMany({ where: { memberId }, data });
      await queueMail(tx, ctx, { memberId, template: "spareKeyUsed" });
    }
    await audit(tx, ctx, { action: "custody.released", actorId: null, subjectId: memberId });
  });
}

export async function startReset(
  ctx: Context,
  input: Start & { token: string; freshStart: boolean; attempt?: string },
) {
  const credential = await findResetLink(ctx, input.token);
  const custodyKey = input.freshStart ? null : credential.custodyKey;
  if (!input.freshStart && !custodyKey) throw new AppError("nothing_to_restore");
  const { memberId, epoch } = credential;
  const by = input.freshStart ? "freshStart" : "custody";
  const permit = await issuePermit(ctx, { memberId, epoch, by, link: hashToken(input.token) }, input);
  if (custodyKey) await recordRelease(ctx, memberId, input.attempt);
  // With which to sign in, should the answer to the last step be lost.
  return { ...permit, custodyKey, email: readableEmail(credential.member) };
}

/** Whoever knew the old password is signed out, and the member is told by mail. */
async function finish(ctx: Context, permit: Permit, change: (tx: Transaction) => Promise<Record<string, string>>) {
  const { memberId, by } = permit;
  const session = await transact(ctx.db, async (tx) => {
    await lockClaimed(tx, permit);
    // The link may have been ended since the first step.
    if (permit.link && (await tx.resetLink.deleteMany({ where: { tokenHash: permit.link } })).count === 0) {
      throw new AppError("link_invalid");
    }
    const details = { by, ...(await change(tx)) };
    await nextEpoch(tx, memberId);
    await endSessions(tx, memberId);
    const started = await startSession(tx, ctx, memberId);
    await queueMail(tx, ctx, { memberId, template: "passwordChanged" });
    const action = by === "recoveryKey" ? "auth.recovered" : "auth.reset";
    await audit(tx, ctx, { action, actorId: memberId, subjectId: memberId, details });
    return started;
  });
  return entryOf(ctx, memberId, session);
}

/** The same vault under a new password. The recovery key goes on working. */
export async function finishRecovery(ctx: Context, input: { challenge: string; password: PasswordLock }) {
  const permit = await permits.take(ctx, input.challenge);
  if (permit.by === "freshStart") throw new AppError("attempt_expired");
  return finish(ctx, permit, async (tx) => {
    const { memberId, by } = permit;
    await tx.vault.updateMany({ where: { liveMemberId: memberId }, data: passwordColumns(input.password) });
    // This reset accounts for one release of the key. Any other stays on show.
    const data =
      by === "recoveryKey"
        ? { recoverySavedAt: new Date() }
        : { custodyReleases: { decrement: 1 }, custodyReleasedTo: null };
    await tx.credential.updateMany({ where: { memberId }, data });
    return {};
  });
}

/** New keys that the old ones did not sign. The account stays, and so does the old vault. */
export async function finishFreshStart(ctx: Context, input: { challenge: string; vault: NewVault }) {
  const permit = await permits.take(ctx, input.challenge);
  if (permit.by !== "freshStart") throw new AppError("attempt_expired");
  const { memberId } = permit;
  return finish(ctx, permit, async (tx) => {
    await tx.credential.updateMany({ where: { memberId }, data: { recoverySavedAt: null, custodyReleases: 0 } });
    return createVault(tx, ctx, memberId, input.vault);
  });
}
