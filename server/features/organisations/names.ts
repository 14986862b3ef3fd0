import type { Transaction } from "@/server/platform/db/client";

/** By organisation id, closed ones included. An id that none has is left out. */
export async function organisationNames(tx: Transaction, ids: string[]): Promise<Record<string, string>> {
  const rows = await tx.organisation.findMany({ where: { id: { in: ids } }, select: { id: true, name: true } });
  return Object.fromEntries(rows.map(({ id, name }) => [id, name]));
}
