import { findField } from "@/protocol/registry";
import { audit } from "../audit/record";
import type { MemberContext } from "../context";
import { transact } from "../db/client";

type Failure = { kind: string; field: string; recordId: string };

/** Records fields that failed verification in a member's browser. A record counts once a member, however often it is seen. */
export function recordFailures(ctx: MemberContext, failures: Failure[]) {
  const { memberId } = ctx.viewer;
  const data = failures
    .filter(({ kind, field }) => findField(kind, field))
    .map(({ kind, recordId }) => ({ memberId, kind, recordId, reason: "failed" }));
  return transact(ctx.db, async (tx) => {
    const { count } = await tx.openFailure.createMany({ data, skipDuplicates: true });
    if (count === 0) return;
    const kinds = [...new Set(data.map(({ kind }) => kind))].join(", ");
    await audit(tx, ctx, { action: "sealed.open_failed", details: { count, kinds } });
  });
}
