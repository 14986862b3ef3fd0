import { foldForSearch } from "@/protocol/search-text";
import type { Transaction } from "../db/client";

/** A filter on `searchName`: it holds every word of the query. */
function matchingName(query: string) {
  const words = foldForSearch(query).split(/\s+/).filter(Boolean);
  return { AND: words.map((word) => ({ searchName: { contains: word.replace(/[\\%_]/g, "\\$&") } })) };
}

export function searchOrganisations(tx: Transaction, { query, limit }: { query: string; limit: number }) {
  return tx.organisation.findMany({
    where: { closedAt: null, ...matchingName(query) },
    select: { id: true, name: true },
    orderBy: { searchName: "asc" },
    take: limit,
  });
}
