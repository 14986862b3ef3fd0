import { sql } from "kysely";
import { transact, type Transaction } from "@/server/platform/db/client";
import { rowsOf } from "@/server/platform/db/typed";
import { audit } from "../audit/record";
import type { MemberContext } from "../context/context";
import { listedRecords, sourcesOf } from "./sources";

type Failure = { kind: string; field: string; recordId: string };

/** The rest are dropped without a word, so that the answer does not tell which records exist. */
async function amongReadable(tx: Transaction, ctx: MemberContext, failures: Failure[]) {
  const found = [];
  for (const source of sourcesOf(ctx)) {
    const { kind, name } = source.field;
    const ids = failures.filter((one) => one.kind === kind && one.field === name).map(({ recordId }) => recordId);
    if (ids.length === 0) continue;
    const named = listedRecords(source, ctx.viewer.memberId).where("id", "=", sql<string>`ANY(${ids}::uuid[])`);
    const rows = await rowsOf(tx, named.clearSelect().select("id"));
    found.push(...rows.map(({ id }) => ({ kind, recordId: id })));
  }
  return found;
}

/** Records fields that failed verification in a member's browser. A record counts once a member, however often it is seen. */
export function recordFailures(ctx: MemberContext, failures: Failure[]) {
  const { memberId } = ctx.viewer;
  return transact(ctx.db, async (tx) => {
    const data = (await amongReadable(tx, ctx, failures)).map((record) => ({ ...record, memberId, reason: "failed" }));
    const { count } = await tx.openFailure.createMany({ data, skipDuplicates: true });
    if (count === 0) return;
    const kinds = [...new Set(data.map(({ kind }) => kind))].join(", ");
    await audit(tx, ctx, { action: "sealed.open_failed", details: { count, kinds } });
  });
}

export const countFailures = (tx: Transaction) => tx.openFailure.groupBy({ by: ["kind", "reason"], _count: true });
