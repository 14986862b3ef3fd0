import { monthNumber, monthsBetween } from "@/protocol/calendar";
import type { AccountRef } from "@/protocol/ledger/account";
import type { Session } from "../session";

const MONTHS = 12;

/** The last twelve months, oldest first: what came in, what went out, and the balance at the end. */
export async function readMonths({ api }: Session, account: AccountRef, timeZone: string, now = new Date()) {
  const next = monthNumber(now, timeZone) + 1;
  const instants = monthsBetween(next - MONTHS, next, timeZone).map(({ start }) => start.toISOString());
  const totals = await api.accounts.totals.query({ actingFor: account.party, accountId: account.id, instants });
  return instants.flatMap((start, index) => {
    const [before, after] = totals.slice(index);
    if (!before || !after) return [];
    const receivedMinutes = after.receivedMinutes - before.receivedMinutes;
    const givenMinutes = receivedMinutes - (after.balanceMinutes - before.balanceMinutes);
    return { start, receivedMinutes, givenMinutes, balanceMinutes: after.balanceMinutes };
  });
}
