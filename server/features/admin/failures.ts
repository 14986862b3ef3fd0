/** Sealed fields that failed verification in members' browsers. */
import { dayOf, dayStart } from "@/protocol/calendar";
import { DAY_MS, fromNow } from "@/protocol/durations";
import type { Transaction } from "@/server/platform/db/client";

const daysShown = 30;
/** A spike is at least this many in 24 hours, and this many times the daily average of the days before. */
const spike = { least: 5, timesUsual: 3 };

export async function readSpike(tx: Transaction) {
  const since = (days: number) => tx.openFailure.count({ where: { createdAt: { gte: fromNow(-days * DAY_MS) } } });
  const [lastDay, all] = await Promise.all([since(1), since(daysShown)]);
  const usual = (all - lastDay) / (daysShown - 1);
  return { lastDay, spiking: lastDay >= spike.least && lastDay >= usual * spike.timesUsual };
}

export async function readFailures(tx: Transaction, timeZone: string) {
  const today = dayOf(new Date(), timeZone);
  const starts = Array.from({ length: daysShown }, (_, index) => dayStart(today, timeZone, index + 1 - daysShown));
  const rows = await tx.$queryRaw<{ index: number; kind: string; count: number }[]>`
    SELECT width_bucket("createdAt", ${starts}::timestamptz[]) - 1 AS index, kind, count(*)::int AS count
    FROM "OpenFailure" WHERE "createdAt" >= ${starts[0]} GROUP BY 1, 2`;
  const total = (some: typeof rows) => some.reduce((sum, { count }) => sum + count, 0);
  return {
    ...(await readSpike(tx)),
    days: starts.map((start, index) => ({
      day: dayOf(start, timeZone),
      count: total(rows.filter((row) => row.index === index)),
    })),
    countOf: (kind: string) => total(rows.filter((row) => row.kind === kind)),
  };
}
