import { DAY_MS, fromNow } from "@/protocol/durations";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import type { Transaction } from "@/server/platform/db/client";
import type { Context } from "../context/context";
import { checkingLink, hashToken, linkTo, newToken, unexpired } from "../credentials/tokens";

/** A link for each of these invited members, in their order. It voids any that they had. The caller audits. */
export async function createInvitation(tx: Transaction, ctx: Context, memberIds: string[]) {
  const expiresAt = fromNow(limits.invitationDays * DAY_MS);
  const links = memberIds.map((memberId) => ({ memberId, ...newToken() }));
  await tx.invitation.deleteMany({ where: { memberId: { in: memberIds }, usedAt: null } });
  await tx.$executeRaw`
    INSERT INTO "Invitation" (id, "memberId", "tokenHash", "expiresAt", "issuerId")
    SELECT gen_random_uuid(), *, ${expiresAt.toISOString()}::timestamptz, ${ctx.viewer?.memberId ?? null}::uuid
    FROM unnest(${memberIds}::uuid[], ${links.map(({ tokenHash }) => tokenHash)}::text[])`;
  return links.map(({ memberId, token }) => ({ memberId, url: linkTo(ctx, "sign-up", token), expiresAt }));
}

const usable = (token: string) =>
  ({ tokenHash: hashToken(token), usedAt: null, ...unexpired(), member: { status: "invited" } }) as const;

/** The member whose row the link claims. @throws AppError `link_invalid` */
export function findInvited(ctx: Context, token: string) {
  const select = { member: { select: { id: true, name: true, email: true } } };
  return checkingLink(ctx, async () => {
    const invitation = await ctx.db.invitation.findFirst({ where: usable(token), select });
    if (!invitation) throw new AppError("link_invalid");
    return invitation.member;
  });
}

/** What the admin entered, for the sign-up form to start from. */
export async function describeInvitation(ctx: Context, token: string) {
  const { name, email } = await findInvited(ctx, token);
  return { name, email };
}

/** @throws AppError `link_invalid` */
export async function spendInvitation(tx: Transaction, token: string, memberId: string): Promise<void> {
  const { count } = await tx.invitation.updateMany({
    where: { ...usable(token), memberId },
    data: { usedAt: new Date() },
  });
  if (count === 0) throw new AppError("link_invalid");
}

/** Call when a member stops being an active admin: they may have kept a copy of any link that they handed out. */
export async function endLinksIssuedBy(tx: Transaction, issuerId: string): Promise<void> {
  await tx.resetLink.deleteMany({ where: { issuerId } });
  // An import's mails leave over hours, and the rest would now carry dead links.
  await tx.$executeRaw`
    WITH ended AS (DELETE FROM "Invitation" WHERE "issuerId" = ${issuerId}::uuid AND "usedAt" IS NULL RETURNING "memberId")
    DELETE FROM "OutgoingMail" WHERE template = 'invitation' AND "memberId" IN (SELECT "memberId" FROM ended)`;
}
