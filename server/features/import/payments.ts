import * as z from "zod";
import { dayStart } from "@/protocol/calendar";
import { hash } from "@/protocol/crypto/hash";
import { HOUR_MS, MINUTE_MS } from "@/protocol/durations";
import type { Answers } from "@/protocol/import/answers";
import type { When } from "@/protocol/import/dates";
import { createFindings } from "@/protocol/import/findings";
import { readPayments } from "@/protocol/import/payments";
import { sumOf } from "@/protocol/sum-of";
import { audit } from "@/server/core/audit/record";
import { defineReceipt } from "@/server/core/auth/receipts";
import { readCommunity } from "@/server/core/community/community";
import type { Context } from "@/server/core/context/context";
import { recordPastPayments } from "../ledger/system-entries";
import { inTurn } from "./in-turn";
import { planPayments } from "./payment-plan";
import { reportOn } from "./report";

type Options = { answers: Answers; preview: boolean; attempt?: string };

const receiptOf = defineReceipt("import-payments", z.record(z.enum(["added", "skipped", "totalMinutes"]), z.number()));

/** A day with no time gets noon, so that it shows as that day to members in other zones too. Never later than now. */
function instantsIn(timeZone: string, now: Date) {
  const bounds = new Map<string, [startMs: number, endMs: number]>();
  function onTheClocks(day: string, ms: number): number {
    const [startMs, endMs] = bounds.get(day) ?? [+dayStart(day, timeZone), +dayStart(day, timeZone, 1)];
    bounds.set(day, [startMs, endMs]);
    // Clocks change in the small hours, so later times are counted back from the day's end.
    return ms < 3 * HOUR_MS ? startMs + ms : endMs - (24 * HOUR_MS - ms);
  }
  return ({ day, seconds, offsetMinutes }: When) => {
    const ms = seconds === null ? 12 * HOUR_MS : seconds * 1000;
    const atMs = offsetMinutes === null ? onTheClocks(day, ms) : Date.parse(day) + ms - offsetMinutes * MINUTE_MS;
    return new Date(Math.min(atMs, now.getTime()));
  };
}

/** Imports the whole file if it is `ready` and this is no preview, and otherwise nothing. */
export function importPayments(ctx: Context, file: Uint8Array, options: Options) {
  const now = new Date();
  const read = createFindings(options.answers);
  const { layout, rows } = readPayments(file, read, now);

  return inTurn(ctx, async (tx) => {
    const receipt = receiptOf(ctx, options.attempt, [hash(new Uint8Array(file)), options]);
    const earlier = await receipt.find(tx);
    const findings = read.copy();
    const plan = await planPayments(tx, ctx, rows, findings);
    const added = plan.filter(({ outcome }) => outcome === "added");
    const history = added.length > 0 ? findings.ask("history", null) : undefined;
    const counts = {
      added: added.length,
      skipped: plan.length - added.length,
      totalMinutes: sumOf(added, ({ amountMinutes }) => amountMinutes),
    };

    const imported = !earlier && findings.isClear() && !options.preview;
    if (imported) {
      const instantOf = instantsIn((await readCommunity(tx)).settings.timeZone, now);
      const payments = added.map((row) => {
        const { id, fromAccountId, toAccountId, amountMinutes, description } = row;
        return { id, fromAccountId, toAccountId, amountMinutes, paidAt: instantOf(row), text: description };
      });
      await receipt.keep(tx, counts);
      await recordPastPayments(tx, payments, { alreadyInBalances: history === "included" });
      await audit(tx, ctx, { action: "import.payments", details: { ...counts, history } });
    }
    const shown = plan.map(({ line, day, from, to, amountMinutes, description, outcome }) => {
      return { line, day, from, to, amountMinutes, description, outcome };
    });
    const outcome = earlier ? { imported: true, counts: earlier } : { imported, counts };
    return { kind: "payments" as const, ...reportOn(findings, layout, shown), ...outcome };
  });
}
