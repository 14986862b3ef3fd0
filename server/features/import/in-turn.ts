import type { Context } from "@/server/core/context/context";
import { transact, type Transaction } from "@/server/platform/db/client";

const importWithinMs = 5 * 60_000;

/** Imports take turns, so that one file sent twice at once is still seen to be the same. */
export function inTurn<Result>(ctx: Context, work: (tx: Transaction) => Promise<Result>): Promise<Result> {
  return transact(
    ctx.db,
    async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('quiet-hours import'))`;
      return work(tx);
    },
    { timeoutMs: importWithinMs },
  );
}
