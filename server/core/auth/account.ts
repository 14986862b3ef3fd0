import { emailKey } from "@/protocol/auth/email";
import type { PasswordLock, PasswordProof, RecoveryLock } from "@/protocol/auth/wire";
import { AppError } from "@/protocol/errors";
import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import { transact } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import { readCommunity } from "../community/community";
import type { MemberContext } from "../context/context";
import { asConfirmed, confirmPassword } from "../credentials/confirm-password";
import { lockCredential, nextEpoch } from "../credentials/credential";
import { endSessions } from "../credentials/sessions";
import { checkingLink, hashToken } from "../credentials/tokens";
import { checkEmailDomain } from "../mail/domain";
import { queueMail } from "../mail/queue";
import { passwordColumns, recoveryColumns } from "../vault/vault";
import { claimEmail } from "./email";

type Confirmed<Input> = Input & { confirmation: PasswordProof };

/** Custody is not among it: the browser reads that from the member's own log. */
export async function describeAccount({ db, viewer: { memberId } }: MemberContext) {
  const [credential, { settings }] = await Promise.all([
    db.credential.findUniqueOrThrow({
      where: { memberId },
      include: {
        member: true,
        vaults: {
          where: { liveMemberId: null, reopenedAt: null },
          select: { id: true, retiredAt: true },
          orderBy: { retiredAt: "desc" },
        },
      },
    }),
    readCommunity(db),
  ]);
  return {
    email: unlessLocked(() => credential.member.email),
    recoverySaved: credential.recoverySavedAt !== null,
    spareKeyTaken: credential.custodyReleases > 0,
    secondFactor: credential.totpEnabledAt && { backupCodesLeft: credential.backupCodes.length },
    closedVaults: credential.vaults.flatMap(({ id, retiredAt }) =>
      retiredAt ? { id, retiredAt: retiredAt.toISOString() } : [],
    ),
    custodyPolicy: settings.custody,
    rotationAgeDays: settings.rotationAgeDays,
  };
}

/** The account key stays the same, so other devices carry on unless the member asks otherwise. */
export async function changePassword(
  ctx: MemberContext,
  input: Confirmed<{ password: PasswordLock; signOutOthers: boolean }>,
) {
  const { memberId, sessionId } = ctx.viewer;
  await asConfirmed(ctx, await confirmPassword(ctx, input.confirmation), async (tx) => {
    await tx.vault.updateMany({ where: { liveMemberId: memberId }, data: passwordColumns(input.password) });
    await nextEpoch(tx, memberId);
    // A ticket that the old password earned must not become a session afterwards.
    await tx.session.deleteMany({ where: { memberId, ticketHash: { not: null } } });
    const sessionsEnded = input.signOutOthers ? await endSessions(tx, memberId, { except: sessionId }) : 0;
    await queueMail(tx, ctx, { memberId, template: "passwordChanged" });
    await audit(tx, ctx, { action: "auth.password_changed", subjectId: memberId, details: { sessionsEnded } });
  });
}

/** No key depends on the address. The old one is told, and reset links that went to it stop working. */
export async function changeEmail(ctx: MemberContext, { confirmation, email }: Confirmed<{ email: string }>) {
  const { memberId } = ctx.viewer;
  const claim = await confirmPassword(ctx, confirmation);
  await checkingLink(ctx, () => claimEmail(ctx.db, ctx, memberId, email));
  const checked = await checkEmailDomain(ctx, email);
  await asConfirmed(ctx, claim, async (tx) => {
    const before = await tx.member.findUniqueOrThrow({ where: { id: memberId }, select: { email: true } });
    const data = { ...checked, ...(await claimEmail(tx, ctx, memberId, email)) };
    await tx.member.updateMany({ where: { id: memberId }, data });
    await nextEpoch(tx, memberId);
    // As on a retry. The address must not be told that the account no longer uses it.
    if (before.email && emailKey(before.email) === emailKey(email)) return;
    if (before.email) await queueMail(tx, ctx, { memberId, to: before.email, template: "emailChanged" });
    await audit(tx, ctx, { action: "auth.email_changed", subjectId: memberId });
  });
}

export async function changeRecoveryKey(ctx: MemberContext, input: Confirmed<{ recovery: RecoveryLock }>) {
  const { memberId } = ctx.viewer;
  await asConfirmed(ctx, await confirmPassword(ctx, input.confirmation), async (tx) => {
    await tx.vault.updateMany({ where: { liveMemberId: memberId }, data: recoveryColumns(input.recovery) });
    await tx.credential.updateMany({ where: { memberId }, data: { recoverySavedAt: null } });
    await nextEpoch(tx, memberId);
    await audit(tx, ctx, { action: "auth.recovery_key_changed", subjectId: memberId });
  });
}

/** Only the key that works now can be confirmed: another device may have replaced the one on this screen. */
export function confirmRecoveryKey(ctx: MemberContext, proof: string): Promise<void> {
  const { memberId } = ctx.viewer;
  return transact(ctx.db, async (tx) => {
    await lockCredential(tx, memberId);
    const where = { memberId, vaults: { some: { liveMemberId: memberId, recoveryProofHash: hashToken(proof) } } };
    const { count } = await tx.credential.updateMany({ where, data: { recoverySavedAt: new Date() } });
    if (count === 0) throw new AppError("wrong_recovery_key");
  });
}
