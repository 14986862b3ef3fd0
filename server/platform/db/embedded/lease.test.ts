import { mkdir, readFile, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { pino } from "pino";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { temporaryPath } from "@/testing/database";
import { withConnection } from "../pool";
import { embeddedFolder, findPostmaster, startCluster, stopCluster } from "./cluster";
import { leaseCluster } from "./lease";

const log = pino({ level: "silent" });
const folder = embeddedFolder(temporaryPath());
const query = (url, sql) => withConnection(url, async (client) => (await client.query(sql)).rows);

afterAll(() => stopCluster(folder));

test("two that start together share one database, which the last to leave stops", async () => {
  const [first, second] = await Promise.all([leaseCluster(folder, log), leaseCluster(folder, log)]);
  expect(first.url).toBe(second.url);
  await first.release();
  await query(second.url, "CREATE TABLE kept AS SELECT 1 AS one");
  await second.release();
  expect(await findPostmaster(folder)).toBeNull();
});

test("is durable, on loopback only, and behind a password that only its owner can read", async () => {
  const url = await startCluster(folder);
  expect(await query(url, "SHOW fsync")).toEqual([{ fsync: "on" }]);
  expect(await query(url, "SHOW listen_addresses")).toEqual([{ listen_addresses: "127.0.0.1" }]);
  await expect(query(url.replace(/:[^:@]+@/, ":password@"), "SELECT 1")).rejects.toThrow(
    /password authentication failed/,
  );
  expect((await stat(path.join(folder, "password"))).mode & 0o077).toBe(0);
});

test("adopts a database that a killed process left running, and brings it back when it is killed itself", async () => {
  await startCluster(folder);
  const orphan = await findPostmaster(folder);
  const lease = await leaseCluster(folder, log);
  expect(await findPostmaster(folder)).toEqual(orphan);

  process.kill(orphan.pid, "SIGKILL");
  await expect.poll(async () => (await findPostmaster(folder))?.pid ?? orphan.pid).not.toBe(orphan.pid);
  await expect.poll(() => query(lease.url, "SELECT * FROM kept")).toEqual([{ one: 1 }]);
  await lease.release();
  expect(await findPostmaster(folder)).toBeNull();
});

test("starts although the process id that a crash left behind now belongs to another program", async () => {
  await startCluster(folder);
  const pidFile = path.join(folder, "cluster", "postmaster.pid");
  const left = (await readFile(pidFile, "utf8")).replace(/^\d+/, String(process.pid));
  await stopCluster(folder);
  await writeFile(pidFile, left);
  expect(await query(await startCluster(folder), "SELECT * FROM kept")).toEqual([{ one: 1 }]);
});

test("runs under a folder that no other user can enter", async () => {
  const home = temporaryPath();
  await mkdir(home, { mode: 0o700 });
  const inside = embeddedFolder(path.join(home, "data"));
  onTestFinished(() => stopCluster(inside));
  expect(await query(await startCluster(inside, { durable: false }), "SELECT 1 AS one")).toEqual([{ one: 1 }]);
  expect((await stat(home)).mode & 0o777).toBe(0o700);
});
