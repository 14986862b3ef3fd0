import * as z from "zod";
import { limits } from "@/protocol/limits";
import { wordsOf } from "@/protocol/search-text";
import type { Transaction } from "@/server/platform/db/client";
import { wordFilters } from "@/server/platform/db/search-words";
import type { MemberContext } from "../context/context";

export const searchSchema = z.object({
  query: z.string().max(limits.searchQueryChars),
  includeSelf: z.boolean().default(false),
  limit: z.int().min(1).max(limits.pageSize).default(20),
});

type Match = { id: string; name: string; status: "active" | "invited" };

/** Members who can be written to or paid, whose name holds every word of the query. Names that start with it lead. */
export function searchMembers(ctx: MemberContext, { query, includeSelf, limit }: z.infer<typeof searchSchema>) {
  const patterns = wordFilters(query).map(({ contains }) => `%${contains}%`);
  return ctx.db.$queryRaw<Match[]>`
    SELECT id, name, status::text FROM "Member"
    WHERE status IN ('active', 'invited') AND (${includeSelf} OR id <> ${ctx.viewer.memberId}::uuid)
      AND "searchName" LIKE ALL (${patterns}::text[])
    ORDER BY starts_with("searchName", ${wordsOf(query).join(" ")}) DESC, "searchName", id
    LIMIT ${limit}`;
}

/** By member id. A deleted member's name is null, and so is that of an id that nobody has. */
export type Names = Record<string, string | null>;

/** The names to attach to a page of records, in one query. Repeated ids are fine. */
export async function namesOf(tx: Transaction, memberIds: string[]): Promise<Names> {
  const ids = [...new Set(memberIds)];
  if (ids.length === 0) return {};
  const members = await tx.member.findMany({
    where: { id: { in: ids }, status: { not: "deleted" } },
    select: { id: true, name: true },
  });
  const names = new Map(members.map(({ id, name }) => [id, name]));
  return Object.fromEntries(ids.map((id) => [id, names.get(id) ?? null]));
}
