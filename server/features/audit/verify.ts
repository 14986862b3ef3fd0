import { readAddress } from "@/server/core/audit/address";
import { auditChain } from "@/server/core/audit/chain";
import type { Context } from "@/server/core/context/context";
import { transact, type Transaction } from "@/server/platform/db/client";

const batchEntries = 2000;
const verifyTimeoutMs = 6 * 3600 * 1000;

/** A place in the chain: an entry's number, and the link that the next entry hangs on. */
type Position = { sequence: bigint; link: string };

/** Follows the chain from one place up to an entry, or to the first fault on the way. */
export async function followChain(tx: Transaction, ctx: Context, start: Position, lastSequence: bigint) {
  const chain = auditChain(ctx.secrets);
  let reached = start;
  const stop = (fault: string) => ({ reached, problem: `Audit entry ${reached.sequence + 1n} ${fault}.` });
  while (reached.sequence < lastSequence) {
    const entries = await tx.auditEntry.findMany({
      where: { sequence: { gt: reached.sequence, lte: lastSequence } },
      orderBy: { sequence: "asc" },
      take: batchEntries,
    });
    if (entries.length === 0) return stop("is missing");
    for (const entry of entries) {
      if (entry.sequence !== reached.sequence + 1n) return stop("is missing");
      if (entry.hash !== chain.hash(reached.link, entry)) return stop("was altered");
      if (readAddress(entry).addressProblem === "altered") return stop("has an altered address");
      reached = { sequence: entry.sequence, link: chain.linkAfter(entry.hash) };
    }
  }
  return { reached, problem: null };
}

/** Names the first altered or missing entry. While the server is locked, addresses go unchecked. */
export function verifyAuditLog(ctx: Context): Promise<{ entries: number; problem: string | null }> {
  async function findProblem(tx: Transaction, entries: number): Promise<string | null> {
    const ends = await tx.auditChain.findFirst();
    if (!ends) return entries === 0 ? null : "The record of where the audit log ends is missing.";
    const start = { sequence: ends.prunedSequence, link: ends.prunedLink };
    const { reached, problem } = await followChain(tx, ctx, start, ends.lastSequence);
    if (problem) return problem;
    const stray = await tx.auditEntry.findFirst({
      where: { OR: [{ sequence: { lte: start.sequence } }, { sequence: { gt: reached.sequence } }] },
      orderBy: { sequence: "asc" },
    });
    if (stray) return `Audit entry ${stray.sequence} is not part of the chain.`;
    // Retention records itself, so it never leaves the log empty.
    return reached.link === ends.lastLink && entries > 0 ? null : `Audit entry ${reached.sequence + 1n} is missing.`;
  }

  return transact(
    ctx.db,
    async (tx) => {
      const entries = await tx.auditEntry.count();
      return { entries, problem: await findProblem(tx, entries) };
    },
    { isolationLevel: "RepeatableRead", timeoutMs: verifyTimeoutMs },
  );
}
