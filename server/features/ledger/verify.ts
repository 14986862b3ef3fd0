import { showAmount } from "@/protocol/ledger/amount";
import { type Database, transact, type Transaction } from "@/server/platform/db/client";

const mostListed = 20;
const timeoutMs = 30 * 60_000;

async function findProblems(tx: Transaction): Promise<string[]> {
  const { _sum: total } = await tx.account.aggregate({ _sum: { balanceMinutes: true } });
  const sum = Number(total.balanceMinutes ?? 0);

  const balances = await tx.$queryRaw<{ id: string; balance: number; entries: number }[]>`
    SELECT a.id, a."balanceMinutes"::float8 AS balance, coalesce(sum(e."amountMinutes"), 0)::float8 AS entries
    FROM "Account" a LEFT JOIN "Entry" e ON e."accountId" = a.id
    GROUP BY a.id HAVING a."balanceMinutes" <> coalesce(sum(e."amountMinutes"), 0) LIMIT ${mostListed}`;

  const running = await tx.$queryRaw<{ id: string }[]>`
    SELECT DISTINCT "accountId" AS id FROM (
      SELECT "accountId", "balanceMinutes" = sum("amountMinutes") OVER so_far
        AND "receivedMinutes" = sum(greatest("amountMinutes", 0)) OVER so_far AS holds
      FROM "Entry" WINDOW so_far AS (PARTITION BY "accountId" ORDER BY "paidAt", sequence)
    ) line WHERE NOT holds LIMIT ${mostListed}`;

  const unposted = await tx.$queryRaw<{ id: string }[]>`
    WITH due AS (
      SELECT id, "fromAccountId", "toAccountId", -"amountMinutes", "paidAt", sequence FROM "Payment"
      UNION ALL SELECT id, "toAccountId", "fromAccountId", "amountMinutes", "paidAt", sequence FROM "Payment"
    ), posted AS (
      SELECT "paymentId", "accountId", "otherAccountId", "amountMinutes", "paidAt", sequence FROM "Entry"
    )
    SELECT DISTINCT id FROM ((TABLE due EXCEPT ALL TABLE posted) UNION ALL (TABLE posted EXCEPT ALL TABLE due)) odd
    LIMIT ${mostListed}`;

  // In the order of recording, since history imported later was no part of the balance that was checked.
  const crossings = await tx.$queryRaw<{ id: string }[]>`
    SELECT DISTINCT id FROM (
      SELECT p.id, e."amountMinutes", p."floorMinutes", p."ceilingMinutes",
        sum(e."amountMinutes") OVER (PARTITION BY e."accountId" ORDER BY e.sequence) AS balance
      FROM "Entry" e JOIN "Payment" p ON p.id = e."paymentId"
    ) line WHERE CASE WHEN "amountMinutes" < 0 THEN balance < "floorMinutes" ELSE balance > "ceilingMinutes" END
    LIMIT ${mostListed}`;

  return [
    ...(sum === 0 ? [] : [`The balances sum to ${showAmount(sum)}, not to zero.`]),
    ...balances.map(
      ({ id, balance, entries }) =>
        `Account ${id} has a balance of ${showAmount(balance)}, but its entries sum to ${showAmount(entries)}.`,
    ),
    ...running.map(({ id }) => `Account ${id} has a running balance that does not follow from its entries.`),
    ...unposted.map(({ id }) => `Payment ${id} does not match its two entries.`),
    ...crossings.map(({ id }) => `Payment ${id} crossed a limit.`),
  ];
}

/** What is wrong with the books, as sentences for the operator. Reads one snapshot, so it can run beside a server. */
export function verifyLedger(db: Database): Promise<string[]> {
  return transact(db, findProblems, { isolationLevel: "RepeatableRead", timeoutMs });
}
