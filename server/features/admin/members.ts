import * as z from "zod";
import { type MemberView, memberViews } from "@/protocol/admin/members";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { audit } from "@/server/core/audit/record";
import { havingEmail } from "@/server/core/auth/email";
import type { MemberContext } from "@/server/core/context/context";
import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import type { Transaction } from "@/server/platform/db/client";
import type { Prisma } from "@/server/platform/db/generated/client";
import { pageOf } from "@/server/platform/db/paging";
import { wordFilters } from "@/server/platform/db/search-words";

const views: Record<MemberView, Prisma.MemberWhereInput> = {
  all: { status: { not: "deleted" } },
  awaitingApproval: { status: "awaitingApproval" },
  invited: { status: "invited" },
  staff: { role: { not: "member" }, status: { not: "deleted" } },
  deactivated: { status: "deactivated" },
  recoveryUnsaved: { status: "active", credential: { recoverySavedAt: null } },
  assisted: { status: "active", credential: { custody: "assisted" } },
};

export const countMembers = (tx: Transaction, view: MemberView) => tx.member.count({ where: views[view] });

/** Folding a name can lengthen it: one ligature may stand for 18 letters. */
const foldedNameChars = limits.nameChars * 18;

export const memberListSchema = z.object({
  /** Words of a name, or a whole email address: those are encrypted, so no part of one can be searched for. */
  query: z.string().max(limits.emailChars).default(""),
  view: z.enum(memberViews).default("all"),
  /** The last member of the page before, as they sorted then. */
  cursor: z.object({ searchName: z.string().max(foldedNameChars), id: idSchema }).nullish(),
});

async function matching(ctx: MemberContext, query: string): Promise<Prisma.MemberWhereInput> {
  const words = wordFilters(query).map((word) => ({ searchName: word }));
  return words.length === 0 ? {} : { OR: [{ AND: words }, await havingEmail(ctx.db, ctx, query)] };
}

/** By name. Holds no personal data, so looking is not audited and works while the server is locked. */
export async function listMembers(ctx: MemberContext, { query, view, cursor }: z.infer<typeof memberListSchema>) {
  const wanted = [views[view], await matching(ctx, query)];
  const later = cursor && {
    OR: [{ searchName: { gt: cursor.searchName } }, { searchName: cursor.searchName, id: { gt: cursor.id } }],
  };
  const [total, found] = await Promise.all([
    ctx.db.member.count({ where: { AND: wanted } }),
    ctx.db.member.findMany({
      where: { AND: wanted, ...later },
      orderBy: [{ searchName: "asc" }, { id: "asc" }],
      take: limits.pageSize + 1,
      select: {
        id: true,
        name: true,
        searchName: true,
        role: true,
        status: true,
        emailIndex: true,
        emailUnchecked: true,
        createdAt: true,
        credential: { select: { custody: true, recoverySavedAt: true, totpEnabledAt: true } },
        invitations: { where: { usedAt: null }, select: { expiresAt: true } },
      },
    }),
  ]);
  const { rows, nextCursor } = pageOf(found, limits.pageSize, ({ searchName, id }) => ({ searchName, id }));
  const members = rows.map(({ id, name, role, status, emailUnchecked, credential, invitations, ...row }) => ({
    id,
    name,
    role,
    status,
    hasEmail: row.emailIndex !== null,
    emailUnchecked,
    createdAt: row.createdAt.toISOString(),
    invitedUntil: invitations.find(({ expiresAt }) => expiresAt > new Date())?.expiresAt.toISOString() ?? null,
    keys: credential && {
      custody: credential.custody,
      recoverySaved: credential.recoverySavedAt !== null,
      secondFactor: credential.totpEnabledAt !== null,
    },
  }));
  return { members, total, nextCursor };
}

/** The look is recorded before anything is shown. */
export async function revealContact(ctx: MemberContext, memberId: string) {
  const member = await ctx.db.member.findFirstOrThrow({
    where: { id: memberId, ...views.all },
    select: { email: true, phone: true, address: true },
  });
  const contact = unlessLocked(() => ({ email: member.email, phone: member.phone, address: member.address }));
  if (!contact.locked) {
    const fields = Object.entries(contact.value).flatMap(([field, value]) => (value === null ? [] : [field]));
    await audit(ctx.db, ctx, { action: "personal_data.viewed", subjectId: memberId, details: { fields } });
  }
  return contact;
}
