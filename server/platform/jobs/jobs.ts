import { setTimeout } from "node:timers/promises";
import type { Pool } from "pg";
import PgBoss from "pg-boss";
import type { Logger } from "pino";
import type { Transaction } from "../db/client";
import type { Job, JobContext } from "./job";
import { work } from "./worker";

/** Ten more tries, the waits doubling from about 15 seconds: some six hours in all. */
const retries = { retryLimit: 10, retryDelay: 15, retryBackoff: true };
const stopWaitMs = 3000;

export type Jobs<Ctx> = {
  /** The job exists only if the transaction commits. */
  enqueue<Data>(tx: Transaction, job: Job<Ctx, Data>, data: Data, options?: { delaySeconds?: number }): Promise<void>;
  /** Starts working through the queues. A command that only enqueues does not call it. */
  start(makeContext: () => Ctx): void;
  /** Waits briefly for running jobs. One that is cut off runs again later. */
  stop(): Promise<void>;
  /** How many jobs are due and not yet taken. */
  backlog(): Promise<number>;
};

type Options<Ctx> = { pool: Pool; log: Logger; jobs: Job<Ctx>[] };

export async function createJobs<Ctx extends JobContext>({ pool, log, jobs }: Options<Ctx>): Promise<Jobs<Ctx>> {
  await installQueues(pool, jobs);
  const boss = bossOn(pool);
  const stopping = new AbortController();
  let working = Promise.resolve();

  return {
    async enqueue(tx, job, data, { delaySeconds = 0 } = {}) {
      const db = {
        executeSql: async (text: string, values: unknown[]) => ({
          rows: await tx.$queryRawUnsafe<unknown[]>(text, ...values.map((value) => value ?? null)),
        }),
      };
      const id = await boss.send(job.name, { data }, { ...retries, startAfter: delaySeconds, db });
      if (!id) throw new Error(`No feature lists the job ${job.name}`);
    },
    start(makeContext) {
      working = work({ boss, pool, log, jobs, makeContext, signal: stopping.signal });
    },
    async stop() {
      stopping.abort();
      await Promise.race([working, setTimeout(stopWaitMs, undefined, { ref: false })]);
    },
    async backlog() {
      const sql = "SELECT count(*)::int AS count FROM pgboss.job WHERE state < 'active' AND start_after <= now()";
      return (await pool.query<{ count: number }>(sql)).rows[0]?.count ?? 0;
    },
  };
}

/** With none of pg-boss's own timers: they poll each queue apart, and leave a rejection unhandled in an outage. */
function bossOn(connection: Pick<Pool, "query">): PgBoss {
  return new PgBoss({
    db: { executeSql: (text, values) => connection.query(text, values) },
    supervise: false,
    schedule: false,
    // A finished job is what keeps its period from running twice, so it must outlast the longest period.
    archiveCompletedAfterSeconds: 25 * 3600,
    deleteAfterDays: 1,
  });
}

/** One node at a time: creating a queue alters a shared table, and two at once can deadlock. */
async function installQueues(pool: Pool, jobs: { name: string }[]): Promise<void> {
  const connection = await pool.connect();
  try {
    await connection.query("SELECT pg_advisory_lock(hashtext('quiet-hours job queues'))");
    const boss = await bossOn(connection).start();
    for (const { name } of jobs) await boss.createQueue(name);
  } finally {
    // Closing the connection frees the lock, whatever state a failure left it in.
    connection.release(true);
  }
}
