import type { Pool } from "pg";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { ErrorCode } from "@/protocol/errors";
import type { Jobs } from "../jobs/jobs";
import type { Hub } from "../live/hub";

export type Metrics = ReturnType<typeof createMetrics>;

type Sources = {
  pool: Pool;
  hub: Hub;
  jobs: Pick<Jobs<never>, "backlog">;
  countOpenFailures(): Promise<{ kind: string; reason: string; _count: number }[]>;
};

/** One node's figures, in Prometheus's text format. */
export function createMetrics({ pool, hub, jobs, countOpenFailures }: Sources) {
  const registry = new Registry();
  const named = (name: string, help: string) => ({ name: `quiet_hours_${name}`, help, registers: [registry] });

  const durations = new Histogram({
    ...named("request_duration_seconds", "Time to answer a request"),
    labelNames: ["route", "status"],
    buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
  });
  const errors = new Counter({ ...named("errors_total", "Errors answered, by code"), labelNames: ["code"] });
  const streams = new Gauge(named("live_streams", "Open live streams"));
  const connections = new Gauge({ ...named("pool_connections", "Database connections"), labelNames: ["state"] });
  const waiting = new Gauge(named("pool_waiting", "Queries waiting for a database connection"));
  const memory = new Gauge(named("resident_memory_bytes", "Memory that the process holds"));
  const databaseUp = new Gauge(named("database_up", "Whether the database answered this scrape"));
  const backlog = new Gauge(named("job_backlog", "Jobs that are due and not started, on all nodes"));
  const openFailures = new Gauge({
    ...named("open_failures", "Sealed fields that members' browsers reported they could not open, on all nodes"),
    labelNames: ["kind", "reason"],
  });

  async function readDatabase() {
    const groups = await countOpenFailures();
    backlog.set(await jobs.backlog());
    openFailures.reset();
    for (const { kind, reason, _count } of groups) openFailures.set({ kind, reason }, _count);
  }

  return {
    contentType: registry.contentType,
    observeRequest: (route: string, status: number, durationMs: number) =>
      durations.observe({ route, status }, durationMs / 1000),
    countError: (code: ErrorCode) => errors.inc({ code }),

    /** Answers while the database is away too, which is when the figures are most wanted. */
    async render(): Promise<string> {
      streams.set(hub.streamCount());
      connections.set({ state: "busy" }, pool.totalCount - pool.idleCount);
      connections.set({ state: "idle" }, pool.idleCount);
      waiting.set(pool.waitingCount);
      memory.set(process.memoryUsage.rss());
      await readDatabase().then(
        () => databaseUp.set(1),
        () => databaseUp.set(0),
      );
      return registry.metrics();
    },
  };
}
