/** What the ids in entries stand for today, so that an entry can be put into words. */
import { idSchema } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import type { AuditEntry } from "@/server/platform/db/generated/client";
import type { MemberStatus } from "@/server/platform/db/generated/enums";

const isId = (text: string | null | undefined): text is string => idSchema.safeParse(text).success;

/** Gives the payment or request that an entry is about, without its description. */
export async function transferFinder(tx: Transaction, entries: AuditEntry[]) {
  async function load(actions: string[], find: (ids: string[]) => Promise<Transfer[]>) {
    const about = entries.filter(({ action }) => actions.includes(action));
    const found = await find(about.map(({ subjectId }) => subjectId).filter(isId));
    return about.map((entry) => [entry, found.find(({ id }) => id === entry.subjectId)] as const);
  }
  const select = { id: true, fromAccountId: true, toAccountId: true, amountMinutes: true, type: true } as const;
  const transfers = new Map([
    ...(await load(["payment.made", "payment.reversed"], (ids) =>
      tx.payment.findMany({ where: { id: { in: ids } }, select }),
    )),
    ...(await load(["payment.requested", "payment.request_closed"], (ids) =>
      tx.paymentRequest.findMany({ where: { id: { in: ids } }, select }),
    )),
  ]);
  return (entry: AuditEntry) => transfers.get(entry) ?? null;
}

type Transfer = { id: string; fromAccountId: string; toAccountId: string; amountMinutes: number; type: string };

type Described = Pick<AuditEntry, "actorId" | "subjectId" | "details"> & { transfer: Transfer | null };

export function idsNamedIn({ actorId, subjectId, details, transfer }: Described) {
  return [actorId, subjectId, transfer?.fromAccountId, transfer?.toAccountId, ...details.split(/[":]/)];
}

type Named =
  | { kind: "member"; name: string; status: MemberStatus }
  | { kind: "organisation"; name: string; organisationId: string; accountName: string | null };

/** Members, and organisations with their accounts, by id. A deleted member is left out. */
export async function findNamed(tx: Transaction, candidates: (string | null | undefined)[]) {
  const id = { in: [...new Set(candidates)].filter(isId) };
  const [members, accounts] = await Promise.all([
    tx.member.findMany({ where: { id, status: { not: "deleted" } }, select: { id: true, name: true, status: true } }),
    tx.account.findMany({ where: { id, memberId: null }, include: { organisation: true } }),
  ]);
  const named: Record<string, Named> = {};
  for (const { id, name, status } of members) named[id] = { kind: "member", name, status };
  for (const { id, name: accountName, organisation } of accounts) {
    if (!organisation) continue;
    named[id] = { kind: "organisation", name: organisation.name, organisationId: organisation.id, accountName };
  }
  return named;
}
