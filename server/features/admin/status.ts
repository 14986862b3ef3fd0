/** Approving, turning away, deactivating and reactivating. */
import { AppError } from "@/protocol/errors";
import { person } from "@/protocol/party";
import { audit } from "@/server/core/audit/record";
import { endLinksIssuedBy } from "@/server/core/auth/invitations";
import type { MemberContext } from "@/server/core/context/context";
import { endSessions } from "@/server/core/credentials/sessions";
import { noteHolderChange } from "@/server/core/keyrings/notify";
import { queueMail } from "@/server/core/mail/queue";
import type { Transaction } from "@/server/platform/db/client";
import type { MemberRole, MemberStatus } from "@/server/platform/db/generated/enums";
import { eraseMember } from "./erase";
import { changingMember } from "./last-admin";

/**
 * Holds the member's row until commit, so that they cannot sign up halfway through.
 * @throws AppError `not_found`, or `member_status_changed` unless they have one of these statuses.
 */
export async function lockMember(tx: Transaction, memberId: string, ...statuses: MemberStatus[]) {
  const [member] = await tx.$queryRaw<{ status: MemberStatus; role: MemberRole }[]>`
    SELECT status::text, role::text FROM "Member" WHERE id = ${memberId}::uuid FOR NO KEY UPDATE`;
  if (!member) throw new AppError("not_found");
  if (!statuses.includes(member.status)) throw new AppError("member_status_changed");
  return member;
}

const setStatus = (tx: Transaction, id: string, status: MemberStatus) =>
  tx.member.updateMany({ where: { id }, data: { status } });

export function approve(ctx: MemberContext, memberId: string) {
  return changingMember(ctx, memberId, async (tx) => {
    if ((await lockMember(tx, memberId, "awaitingApproval", "active")).status === "active") return;
    await setStatus(tx, memberId, "active");
    await queueMail(tx, ctx, { memberId, template: "approved" });
    await audit(tx, ctx, { action: "member.approved", subjectId: memberId });
  });
}

/** Erases someone who was never let in, or never came. Their email is free to use again. */
export function turnAway(ctx: MemberContext, memberId: string, from: "awaitingApproval" | "invited") {
  return changingMember(ctx, memberId, async (tx) => {
    if ((await lockMember(tx, memberId, from, "deleted")).status === "deleted") return;
    await eraseMember(tx, ctx, memberId);
    const action = from === "invited" ? "member.deleted" : "member.rejected";
    await audit(tx, ctx, { action, subjectId: memberId, details: { from } });
  });
}

/** The viewer is an active admin and stays one, so this cannot take the last. */
export function deactivate(ctx: MemberContext, memberId: string) {
  if (memberId === ctx.viewer.memberId) throw new AppError("own_deactivation");
  return changingMember(ctx, memberId, async (tx) => {
    if ((await lockMember(tx, memberId, "active", "invited", "deactivated")).status === "deactivated") return;
    await setStatus(tx, memberId, "deactivated");
    await noteHolderChange(tx, person(memberId));
    const sessionsEnded = await endSessions(tx, memberId);
    // A link that was in the wrong hands must not work again after reactivation.
    await tx.resetLink.deleteMany({ where: { memberId } });
    await tx.invitation.deleteMany({ where: { memberId, usedAt: null } });
    await endLinksIssuedBy(tx, memberId);
    await audit(tx, ctx, { action: "member.deactivated", subjectId: memberId, details: { sessionsEnded } });
  });
}

export function reactivate(ctx: MemberContext, memberId: string) {
  return changingMember(ctx, memberId, async (tx) => {
    if ((await lockMember(tx, memberId, "deactivated", "active", "invited")).status !== "deactivated") return;
    const signedUp = (await tx.credential.count({ where: { memberId } })) > 0;
    await setStatus(tx, memberId, signedUp ? "active" : "invited");
    await noteHolderChange(tx, person(memberId));
    await audit(tx, ctx, { action: "member.reactivated", subjectId: memberId });
  });
}
