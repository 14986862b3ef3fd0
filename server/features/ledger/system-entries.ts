/** What the server records by itself. No limit applies, and the caller writes the audit entry. */
import { randomUUID } from "node:crypto";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { paymentDescription } from "@/protocol/ledger/kinds";
import type { EverydayType } from "@/protocol/ledger/payment";
import { plainEnvelope } from "@/protocol/sealed/sealing";
import type { Transaction } from "@/server/platform/db/client";
import { accountIdsIn, lockAccounts, post, type Posting } from "./post";

/** A signed change to one account's balance. */
type Adjustment = { accountId: string; minutes: number; id?: string; paidAt?: Date };

function againstCommunity(type: "opening" | "carry" | "settlement", adjustments: Adjustment[]): Posting[] {
  return adjustments
    .filter(({ accountId, minutes }) => minutes !== 0 && accountId !== COMMUNITY_ACCOUNT_ID)
    .map(({ accountId, minutes, id = randomUUID(), paidAt }) => ({
      id,
      type,
      paidAt,
      fromAccountId: minutes > 0 ? COMMUNITY_ACCOUNT_ID : accountId,
      toAccountId: minutes > 0 ? accountId : COMMUNITY_ACCOUNT_ID,
      amountMinutes: Math.abs(minutes),
    }));
}

async function record(tx: Transaction, postings: Posting[]): Promise<void> {
  await lockAccounts(tx, accountIdsIn(postings));
  await post(tx, postings);
}

export function recordOpeningBalances(tx: Transaction, balances: Adjustment[]): Promise<void> {
  return record(tx, againstCommunity("opening", balances));
}

export type PastPayment = {
  id: string;
  fromAccountId: string;
  toAccountId: string;
  amountMinutes: number;
  paidAt: Date;
  text: string;
  type?: EverydayType;
};

/** For each account, the entry that undoes what these payments did to it, dated with the last of them. */
function carries(payments: PastPayment[]): Posting[] {
  const byAccount = new Map<string, Adjustment>();
  const add = (accountId: string, minutes: number, paidAt: Date) =>
    byAccount.set(accountId, { accountId, minutes: (byAccount.get(accountId)?.minutes ?? 0) + minutes, paidAt });
  for (const { fromAccountId, toAccountId, amountMinutes, paidAt } of payments) {
    add(fromAccountId, amountMinutes, paidAt);
    add(toAccountId, -amountMinutes, paidAt);
  }
  return againstCommunity("carry", [...byAccount.values()]);
}

/**
 * Past payments take their place in each statement by date, with plain descriptions.
 * @param alreadyInBalances The opening balances include them, so a `carry` entry an account leaves its balance as it is.
 */
export function recordPastPayments(
  tx: Transaction,
  payments: PastPayment[],
  { alreadyInBalances }: { alreadyInBalances: boolean },
): Promise<void> {
  const byDate = payments.toSorted((a, b) => a.paidAt.getTime() - b.paidAt.getTime());
  const postings = byDate.map(({ text, type = "work", ...payment }) => ({
    ...payment,
    type,
    imported: true,
    description: plainEnvelope(paymentDescription, { text }),
  }));
  return record(tx, [...postings, ...(alreadyInBalances ? carries(byDate) : [])]);
}

/** Closes these accounts, which the caller has locked and emptied, and cancels the requests that wait on them. */
export async function closeAccounts(tx: Transaction, ids: string[]): Promise<void> {
  const closedAt = new Date();
  await tx.account.updateMany({ where: { id: { in: ids }, closedAt: null }, data: { closedAt } });
  await tx.paymentRequest.updateMany({
    where: { status: "open", OR: [{ fromAccountId: { in: ids } }, { toAccountId: { in: ids } }] },
    data: { status: "cancelled", closedAt },
  });
}

/** The community takes over whatever the account holds or owes. */
export async function settleAccount(tx: Transaction, accountId: string): Promise<void> {
  await lockAccounts(tx, [accountId, COMMUNITY_ACCOUNT_ID]);
  const { balanceMinutes } = await tx.account.findUniqueOrThrow({ where: { id: accountId } });
  await post(tx, againstCommunity("settlement", [{ accountId, minutes: -Number(balanceMinutes) }]));
  await closeAccounts(tx, [accountId]);
}
