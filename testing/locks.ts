import { expect } from "vitest";
import type { TestServer } from "./server";

/** Call `server.quieten()` first, or a device's own chores may be among those that are counted. */
export async function untilWaitingForLocks(server: TestServer, count: number): Promise<void> {
  const sql = "SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()";
  await expect.poll(async () => (await server.services.pool.query(sql)).rowCount, { timeout: 30_000 }).toBe(count);
}
