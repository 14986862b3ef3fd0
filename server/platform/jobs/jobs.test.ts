import { pino } from "pino";
import { afterEach, expect, test, vi } from "vitest";
import * as z from "zod";
import { createTestDatabase } from "@/testing/database";
import { atRestExtension } from "../at-rest/extension";
import { createDatabase } from "../db/client";
import { createPool, withConnection } from "../db/pool";
import { createJobs } from "./jobs";

const patiently = { timeout: 20_000 };
const closers: (() => unknown)[] = [];
afterEach(async () => {
  vi.restoreAllMocks();
  await Promise.all(closers.splice(0).map((close) => close()));
});

async function startNode(url: string, job) {
  const warnings: string[] = [];
  const log = pino({}, { write: (line) => warnings.push(line) });
  const pool = createPool(url, 4);
  const jobs = await createJobs({ pool, log, jobs: [job] });
  closers.push(() => jobs.stop().then(() => pool.end()));
  const db = createDatabase(pool, atRestExtension({ keys: () => null }));
  return { jobs, db, pool, warnings, start: () => jobs.start(() => ({ log })) };
}

function recorder(extra = {}) {
  const ran: unknown[] = [];
  return {
    ran,
    job: { name: "record", schema: z.int().optional(), run: async (_ctx, n) => ran.push(n), ...extra },
  };
}

test("two nodes that start together share the work, each job once, and leave a delayed one", async () => {
  const url = await createTestDatabase();
  const { ran, job } = recorder();
  const nodes = await Promise.all([startNode(url, job), startNode(url, job)]);
  const [{ jobs, db }] = nodes;
  await jobs.enqueue(db, job, -1, { delaySeconds: 3600 });
  const numbers = Array.from({ length: 30 }, (_, n) => n);
  for (const n of numbers) await jobs.enqueue(db, job, n);
  expect(await jobs.backlog()).toBe(30);
  for (const node of nodes) node.start();
  await expect.poll(() => jobs.backlog(), patiently).toBe(0);
  await Promise.all(nodes.map((node) => node.jobs.stop()));
  expect(ran.sort((a, b) => a - b)).toEqual(numbers);
  await expect(jobs.enqueue(db, { ...job, name: "unlisted" }, 1)).rejects.toThrow("No feature lists");
});

test("a scheduled job runs once a period between two nodes", async () => {
  const url = await createTestDatabase();
  const { ran, job } = recorder({ schedule: { everyMinutes: 24 * 60 } });
  const nodes = [await startNode(url, job), await startNode(url, job)];
  for (const node of nodes) node.start();
  const now = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => now() + 60_000);
  await expect.poll(() => ran.length, patiently).toBe(1);
  await Promise.all(nodes.map((node) => node.jobs.stop()));
  expect((await nodes[0].pool.query("SELECT state FROM pgboss.job")).rows).toEqual([{ state: "completed" }]);
});

test("work resumes when the database comes back", async () => {
  const url = await createTestDatabase();
  const { ran, job } = recorder();
  const { jobs, db, warnings, start } = await startNode(url, job);
  start();
  const name = new URL(url).pathname.slice(1);
  await withConnection(new URL("/postgres", url).href, async (client) => {
    await client.query(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
    await client.query("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1", [name]);
    await expect.poll(() => warnings.join(""), patiently).toContain("cannot be reached");
    await client.query(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  });
  await jobs.enqueue(db, job, 7);
  await expect.poll(() => ran, patiently).toEqual([7]);
});
