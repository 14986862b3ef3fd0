import type { Transaction } from "@/server/platform/db/client";
import { wordFilters } from "@/server/platform/db/search-words";

export function searchOrganisations(tx: Transaction, { query, limit }: { query: string; limit: number }) {
  return tx.organisation.findMany({
    where: { closedAt: null, AND: wordFilters(query).map((searchName) => ({ searchName })) },
    select: { id: true, name: true },
    orderBy: { searchName: "asc" },
    take: limit,
  });
}
