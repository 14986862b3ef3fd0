import * as z from "zod";
import { limits } from "@/protocol/limits";
import { wordsOf } from "@/protocol/search-text";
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
