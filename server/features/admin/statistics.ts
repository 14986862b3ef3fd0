import { monthNumber, monthsBetween } from "@/protocol/calendar";
import { everydayTypes, type PaymentType } from "@/protocol/ledger/payment";
import { readCommunity } from "@/server/core/community/community";
import type { Context } from "@/server/core/context/context";
import { transact, type Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";

/** `undoneMinutes` is the part that was later refunded or reversed. Those corrections have rows of their own too. */
type TypeTotal = { type: PaymentType; count: number; minutes: number; undoneMinutes: number };

const monthsAtLeast = 12;

async function readMonths(tx: Transaction, timeZone: string) {
  const { _min, _max } = await tx.payment.aggregate({ _min: { paidAt: true }, _max: { paidAt: true } });
  const monthOf = (instant: Date | null) => monthNumber(instant ?? new Date(), timeZone);
  const now = monthOf(null);
  const months = monthsBetween(
    Math.min(monthOf(_min.paidAt), now + 1 - monthsAtLeast),
    Math.max(monthOf(_max.paidAt), now),
    timeZone,
  );
  const index = Prisma.sql`width_bucket(p."paidAt", ${months.map(({ start }) => start)}::timestamptz[]) - 1 AS index`;

  const totals = await tx.$queryRaw<(TypeTotal & { index: number })[]>`
    SELECT ${index}, p.type::text, count(*)::int AS count, sum(p."amountMinutes")::float8 AS minutes,
      coalesce(sum(correction."amountMinutes"), 0)::float8 AS "undoneMinutes"
    FROM "Payment" p LEFT JOIN "Payment" correction ON correction."correctsId" = p.id GROUP BY 1, 2`;
  const active = await tx.$queryRaw<{ index: number; count: number }[]>`
    SELECT index, count(*)::int AS count FROM (
      SELECT DISTINCT ${index}, a.id FROM "Payment" p
      CROSS JOIN LATERAL (VALUES (p."fromAccountId"), (p."toAccountId")) side (id)
      JOIN "Account" a ON a.id = side.id AND a."memberId" IS NOT NULL
      WHERE p.type::text = ANY(${everydayTypes}::text[])
    ) taking_part GROUP BY 1`;

  return months.map(({ month }, position) => ({
    month,
    types: totals.flatMap(({ index, ...total }) => (index === position ? [total] : [])),
    activeMembers: active.find(({ index }) => index === position)?.count ?? 0,
  }));
}

type OwnerTotal = {
  owner: "members" | "organisations" | "community";
  accounts: number;
  creditMinutes: number;
  debitMinutes: number;
};

/** Where one band of members' balances ends and the next begins. Balances are whole minutes, so zero has its own. */
const bandEdgesMinutes = [-600, -300, 0, 1, 300, 600, 1500];

async function readBalances(tx: Transaction) {
  const owners = await tx.$queryRaw<OwnerTotal[]>`
    SELECT CASE WHEN "memberId" IS NOT NULL THEN 'members' WHEN "organisationId" IS NOT NULL THEN 'organisations' ELSE 'community' END AS owner,
      count(*) FILTER (WHERE "closedAt" IS NULL)::int AS accounts,
      sum(greatest("balanceMinutes", 0))::float8 AS "creditMinutes", sum(least("balanceMinutes", 0))::float8 AS "debitMinutes"
    FROM "Account" a WHERE NOT EXISTS (SELECT FROM "Member" WHERE id = a."memberId" AND status = 'awaitingApproval')
    GROUP BY 1 ORDER BY 1`;
  const rows = await tx.$queryRaw<{ band: number; count: number }[]>`
    SELECT width_bucket(a."balanceMinutes", ${bandEdgesMinutes}::bigint[]) AS band, count(*)::int AS count
    FROM "Account" a JOIN "Member" m ON m.id = a."memberId" WHERE m.status NOT IN ('awaitingApproval', 'deleted') GROUP BY 1`;
  const bands = [null, ...bandEdgesMinutes].map((fromMinutes, index) => ({
    fromMinutes,
    belowMinutes: bandEdgesMinutes[index] ?? null,
    count: rows.find(({ band }) => band === index)?.count ?? 0,
  }));
  return { owners, bands };
}

/** Every entry of the ledger counts once, under its own type, and all figures are of one moment. */
export function readStatistics(ctx: Context) {
  return transact(
    ctx.db,
    async (tx) => {
      const { timeZone } = (await readCommunity(tx)).settings;
      return {
        timeZone,
        members: await tx.member.count({ where: { status: "active" } }),
        months: await readMonths(tx, timeZone),
        balances: await readBalances(tx),
      };
    },
    { isolationLevel: "RepeatableRead" },
  );
}
