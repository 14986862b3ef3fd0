import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { temporaryPath } from "@/testing/database";
import { withConnection } from "../pool";
import { findBinaries, findBundledBinaries } from "./binaries";
import { embeddedFolder, startCluster, stopCluster } from "./cluster";

async function folderReporting(version, programs = ["initdb", "pg_ctl", "postgres"]) {
  const folder = temporaryPath();
  await mkdir(folder);
  for (const program of programs) {
    await writeFile(path.join(folder, program), `#!/bin/sh\necho "${program} (PostgreSQL) ${version}"`, {
      mode: 0o755,
    });
  }
  return folder;
}

const putOnPath = (...folders) => vi.stubEnv("PATH", [...folders, process.env.PATH].join(path.delimiter));

test("takes the first whole PostgreSQL on the path that has the bundled one's major version", async () => {
  const unfit = [await folderReporting("15.18"), await folderReporting("18.6", ["initdb"])];
  const fit = await folderReporting("18.1 (Debian 18.1-1)");
  putOnPath(...unfit, fit);
  expect(await findBinaries()).toBe(fit);

  const bundled = await findBundledBinaries();
  putOnPath(...unfit, bundled);
  expect(await findBinaries()).toBe(bundled);
});

test("a database made by the bundled copy opens with the one that this machine prefers", async () => {
  const folder = embeddedFolder(temporaryPath());
  onTestFinished(() => stopCluster(folder));
  const query = async (sql) =>
    withConnection(await startCluster(folder, { durable: false }), async (client) => (await client.query(sql)).rows);

  putOnPath(await findBundledBinaries());
  await query("CREATE TABLE kept AS SELECT 'Één' AS word");
  await stopCluster(folder);

  vi.unstubAllEnvs();
  expect(await query("SELECT lower(word) FROM kept")).toEqual([{ lower: "één" }]);
});
