import type { Transaction } from "@/server/platform/db/client";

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
