import { chmod, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import type { TestProject } from "vitest/node";
import { embeddedFolder, stopCluster } from "../server/platform/db/embedded/cluster";

declare module "vitest" {
  interface ProvidedContext {
    runFolder: string;
  }
}

/** Makes only a folder. The first test that asks for a database starts PostgreSQL in it. */
export default async function setUp(project: TestProject) {
  const runFolder = await mkdtemp(path.join(tmpdir(), "quiet-hours-test-"));
  await chmod(runFolder, 0o711);
  project.provide("runFolder", runFolder);
  return async () => {
    await stopCluster(embeddedFolder(runFolder));
    await rm(runFolder, { recursive: true, force: true });
  };
}
