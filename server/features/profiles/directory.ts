import * as z from "zod";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import type { MemberContext } from "@/server/core/context/context";
import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import type { Prisma } from "@/server/platform/db/generated/client";
import { pageOf } from "@/server/platform/db/paging";
import { wordFilters } from "@/server/platform/db/search-words";

export const directorySchema = z.object({
  query: z.string().max(limits.searchQueryChars).default(""),
  /** The last member seen. Members' rows are never removed. */
  cursor: idSchema.nullish(),
});

export const listed = { status: { in: ["active", "invited"] } } satisfies Prisma.MemberWhereInput;

/** Members by name, each word of the query being in their name, skills or description. */
export async function listMembers(ctx: MemberContext, { query, cursor }: z.infer<typeof directorySchema>) {
  const found = await ctx.db.member.findMany({
    where: {
      ...listed,
      ...(cursor && { id: { not: cursor } }),
      AND: wordFilters(query).map((word) => ({ OR: [{ searchName: word }, { profile: { searchText: word } }] })),
    },
    select: { id: true, name: true, role: true, status: true, profile: { select: { skills: true } } },
    orderBy: [{ searchName: "asc" }, { id: "asc" }],
    cursor: cursor ? { id: cursor } : undefined,
    take: limits.pageSize + 1,
  });
  const { rows, nextCursor } = pageOf(found, limits.pageSize, ({ id }) => id);
  return { members: rows.map(({ profile, ...member }) => ({ ...member, skills: profile?.skills ?? "" })), nextCursor };
}

/** What any member sees of another. Admins see no more here: their own screen audits what they view. */
export async function getProfile(ctx: MemberContext, id: string) {
  const member = await ctx.db.member.findFirstOrThrow({
    where: { id, ...listed },
    include: { profile: { omit: { note: true } } },
  });
  const { name, role, status, profile } = member;
  return {
    id,
    name,
    role,
    status,
    joinedAt: member.createdAt.toISOString(),
    about: profile?.about ?? "",
    skills: profile?.skills ?? "",
    contact: unlessLocked(() => ({
      email: profile?.showEmail ? member.email : null,
      phone: profile?.showPhone ? member.phone : null,
      address: profile?.showAddress ? member.address : null,
    })),
  };
}
