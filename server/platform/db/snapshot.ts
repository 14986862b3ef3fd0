/** Reading whole tables beside a live server, in bounded memory. */
import { randomUUID } from "node:crypto";
import { HOUR_MS } from "@/protocol/durations";
import { type Database, transact, type Transaction } from "./client";
import { Prisma } from "./generated/client";

/** The largest rows are envelopes and log entries, so a batch stays under 20 MB. */
const BATCH_ROWS = 100;

export function inSnapshot<Result>(db: Database, work: (tx: Transaction) => Promise<Result>): Promise<Result> {
  return transact(db, work, { isolationLevel: "RepeatableRead", timeoutMs: 24 * HOUR_MS });
}

/** A query's rows, a batch at a time. The transaction is free for other queries between batches. */
export async function* batchesOf<Row>(tx: Transaction, query: Prisma.Sql): AsyncGenerator<Row[]> {
  const cursor = Prisma.raw(`"${randomUUID()}"`);
  await tx.$executeRaw`DECLARE ${cursor} NO SCROLL CURSOR FOR ${query}`;
  for (;;) {
    const rows = await tx.$queryRaw<Row[]>`FETCH ${Prisma.raw(String(BATCH_ROWS))} FROM ${cursor}`;
    if (rows.length === 0) break;
    yield rows;
  }
  await tx.$executeRaw`CLOSE ${cursor}`;
}
