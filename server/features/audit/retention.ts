import { DAY_MS, fromNow } from "@/protocol/durations";
import { audit } from "@/server/core/audit/record";
import { readCommunity } from "@/server/core/community/community";
import type { Context } from "@/server/core/context/context";
import { defineJob } from "@/server/core/context/feature";
import { transact } from "@/server/platform/db/client";
import { followChain } from "./verify";

/** Other writers wait for the chain while a batch is removed. */
const batchEntries = 5000;

/** False once nothing more is old enough. */
async function pruneBatch(ctx: Context, before: Date): Promise<boolean> {
  const ends = await ctx.db.auditChain.findFirst();
  if (!ends) return false;
  const oldest = await ctx.db.auditEntry.findMany({
    select: { sequence: true, at: true },
    orderBy: { sequence: "asc" },
    take: batchEntries,
  });
  const firstKept = oldest.findIndex(({ at }) => at >= before);
  const last = oldest[(firstKept === -1 ? oldest.length : firstKept) - 1];
  if (!last) return false;

  // Unverified, backdating an entry would get the server itself to remove it without a trace.
  const start = { sequence: ends.prunedSequence, link: ends.prunedLink };
  const { reached, problem } = await followChain(ctx.db, ctx, start, last.sequence);
  if (problem) {
    ctx.log.error(`${problem} Retention removes nothing until that is put right.`);
    return false;
  }

  return transact(ctx.db, async (tx) => {
    const moved = await tx.auditChain.updateMany({
      where: { prunedSequence: start.sequence },
      data: { prunedSequence: reached.sequence, prunedLink: reached.link },
    });
    if (moved.count === 0) return false;
    const { count } = await tx.auditEntry.deleteMany({ where: { sequence: { lte: reached.sequence } } });
    await audit(tx, ctx, { action: "audit.pruned", details: { count, through: Number(reached.sequence) } });
    return count > 0;
  });
}

export const pruneAuditLog = defineJob({
  name: "prune-audit-log",
  schedule: { everyMinutes: 24 * 60 },
  async run(ctx) {
    const { settings } = await readCommunity(ctx.db);
    const before = fromNow(-settings.auditRetentionDays * DAY_MS);
    let more = true;
    while (more) more = await pruneBatch(ctx, before);
  },
});
