/** What one run of Vitest or of Playwright shares: a folder, a PostgreSQL in it, and a migrated database to clone. */
import { randomUUID } from "node:crypto";
import { chmod, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { embeddedFolder, startCluster, stopCluster } from "../server/platform/db/embedded/cluster";
import { migrate } from "../server/platform/db/migrations";
import { withConnection } from "../server/platform/db/pool";

const urlOf = (clusterUrl: string, database: string) => new URL(`/${database}`, clusterUrl).href;
const freshName = () => `test_${randomUUID().replaceAll("-", "")}`;

export async function createRunFolder() {
  const runFolder = await mkdtemp(path.join(tmpdir(), "quiet-hours-test-"));
  await chmod(runFolder, 0o711);
  return runFolder;
}

export async function removeRunFolder(runFolder: string) {
  await stopCluster(embeddedFolder(runFolder));
  await rm(runFolder, { recursive: true, force: true });
}

/**
 * Starts the run's PostgreSQL and migrates its template, unless another process of the run has.
 * @param otherCluster The address of a PostgreSQL to use instead, as a role that may create databases.
 */
export async function prepareTemplate(runFolder: string, otherCluster?: string) {
  const clusterUrl = otherCluster ?? (await startCluster(embeddedFolder(runFolder), { durable: false }));
  const name = path.basename(runFolder);
  await withConnection(clusterUrl, async (client) => {
    await client.query("SELECT pg_advisory_lock(1)");
    const { rowCount } = await client.query("SELECT 1 FROM pg_database WHERE datname = $1", [name]);
    if (rowCount) return;
    const draft = freshName();
    await client.query(`CREATE DATABASE ${draft}`);
    await withConnection(urlOf(clusterUrl, draft), migrate);
    await client.query(`ALTER DATABASE ${draft} RENAME TO "${name}"`);
  });
  return { clusterUrl, name };
}

export type Template = Awaited<ReturnType<typeof prepareTemplate>>;

/** The address of a new database, in the template's cluster. */
export async function cloneTemplate({ clusterUrl, name }: Template) {
  const clone = freshName();
  await withConnection(clusterUrl, (client) => client.query(`CREATE DATABASE ${clone} TEMPLATE "${name}"`));
  return urlOf(clusterUrl, clone);
}
