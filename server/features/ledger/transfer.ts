/** What payments and requests have in common. */
import { AppError } from "@/protocol/errors";
import { ledgerTopic, type Transfer } from "@/protocol/ledger/payment";
import type { Context } from "@/server/core/context/context";
import { publish } from "@/server/core/live/publish";
import type { Transaction } from "@/server/platform/db/client";
import { accountIn, type AccountState } from "./accounts/state";

/** Two copies of one call take turns from here on, so that the second sees what the first stored. */
export async function lockRecordIds(tx: Transaction, ids: string[]): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(id, 0)) FROM unnest(${ids.toSorted()}::text[]) id`;
}

/** @throws AppError `same_account`, `not_found` or `account_closed` */
export function accountsOf(states: AccountState[], transfer: Transfer): { from: AccountState; to: AccountState } {
  if (transfer.fromAccountId === transfer.toAccountId) throw new AppError("same_account");
  const from = accountIn(states, transfer.fromAccountId, transfer.fromParty);
  const to = accountIn(states, transfer.toAccountId, transfer.toParty);
  if (!from.usable || !to.usable) throw new AppError("account_closed");
  return { from, to };
}

export function hasFacts<Facts extends object>(row: Record<keyof Facts, unknown>, facts: Facts): boolean {
  return Object.entries(facts).every(([name, value]) => Reflect.get(row, name) === value);
}

export function announce(
  tx: Transaction,
  { viewer }: Context,
  event: "paid" | "requested" | "requestClosed",
  { id, fromParty, toParty }: Pick<Transfer, "fromParty" | "toParty"> & { id: string },
): Promise<void> {
  const data = { event, id, fromParty, toParty, actorId: viewer?.memberId ?? null };
  return publish(tx, { parties: [fromParty, toParty] }, ledgerTopic, data);
}
