import { wordsOf } from "@/protocol/search-text";

/** One filter a word, for a column kept in `foldForSearch` form. Prisma leaves LIKE's wildcards alone, so they are escaped. */
export function wordFilters(query: string): { contains: string }[] {
  return wordsOf(query).map((word) => ({ contains: word.replace(/[\\%_]/g, "\\$&") }));
}
