import { setTimeout } from "node:timers/promises";
import type { Pool } from "pg";
import type PgBoss from "pg-boss";
import type { Logger } from "pino";
import type { Job, JobContext } from "./job";

const pollMs = 1000;
/** Also the wait before the first round, which keeps scheduled work out of a start. */
const upkeepMs = 30_000;

type Worker<Ctx> = {
  boss: PgBoss;
  pool: Pool;
  log: Logger;
  jobs: Job<Ctx>[];
  makeContext: () => Ctx;
  signal: AbortSignal;
};

/** Runs due jobs until the signal: one of each name at a time, and one query a second when idle. Never rejects. */
export async function work<Ctx extends JobContext>(worker: Worker<Ctx>): Promise<void> {
  const { pool, log, jobs, signal } = worker;
  const draining = new Map<Job<Ctx>, Promise<unknown>>();
  const periodsSent = new Map<Job<Ctx>, number>();
  let upkeepAtMs = performance.now() + upkeepMs;
  let failing = false;

  function report(error: unknown): void {
    if (!failing && !signal.aborted) log.warn({ err: error }, "The job queue cannot be reached");
    failing = true;
  }

  while (!signal.aborted) {
    try {
      if (performance.now() >= upkeepAtMs) {
        upkeepAtMs = performance.now() + upkeepMs;
        await sendScheduled(worker, periodsSent);
        await worker.boss.maintain();
      }
      const { rows } = await pool.query<{ name: string }>(
        "SELECT DISTINCT name FROM pgboss.job WHERE state < 'active' AND start_after <= now()",
      );
      failing = false;
      for (const job of jobs) {
        if (draining.has(job) || !rows.some(({ name }) => name === job.name)) continue;
        const drained = drain(worker, job).catch(report);
        draining.set(
          job,
          drained.finally(() => draining.delete(job)),
        );
      }
    } catch (error) {
      report(error);
    }
    await setTimeout(pollMs, undefined, { signal }).catch(() => undefined);
  }
  await Promise.all(draining.values());
}

/** Every node offers each period's job, and a unique index keeps one. */
async function sendScheduled<Ctx>({ boss, jobs }: Worker<Ctx>, periodsSent: Map<Job<Ctx>, number>): Promise<void> {
  for (const job of jobs) {
    if (!job.schedule) continue;
    const singletonSeconds = job.schedule.everyMinutes * 60;
    const period = Math.floor(Date.now() / 1000 / singletonSeconds);
    if (periodsSent.get(job) === period) continue;
    await boss.send(job.name, {}, { singletonSeconds, retryLimit: 2, retryDelay: 60 });
    periodsSent.set(job, period);
  }
}

async function drain<Ctx extends JobContext>({ boss, makeContext, signal }: Worker<Ctx>, job: Job<Ctx>): Promise<void> {
  while (!signal.aborted) {
    const [taken] = await boss.fetch<{ data?: unknown }>(job.name);
    if (!taken) return;
    const ctx = makeContext();
    try {
      await job.run(ctx, job.schema?.parse(taken.data.data));
    } catch (error) {
      ctx.log.warn({ job: job.name, err: error }, "A job failed");
      await boss.fail(job.name, taken.id);
      continue;
    }
    await boss.complete(job.name, taken.id);
  }
}
