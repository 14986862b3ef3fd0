import { randomUUID } from "node:crypto";
import path from "node:path";
import { inject } from "vitest";
import { embeddedFolder, startCluster } from "@/server/platform/db/embedded/cluster";
import { migrate } from "@/server/platform/db/migrations";
import { withConnection } from "@/server/platform/db/pool";

let cluster: Promise<string> | undefined;

const urlOf = (clusterUrl: string, database: string) => new URL(`/${database}`, clusterUrl).href;

/** A path that does not exist yet, and is removed after the run. */
export const temporaryPath = () => path.join(inject("runFolder"), randomUUID());

/** `TEST_DATABASE_URL` runs the tests on another PostgreSQL, as a role that may create databases. */
async function prepareCluster() {
  const url =
    process.env.TEST_DATABASE_URL ?? (await startCluster(embeddedFolder(inject("runFolder")), { durable: false }));
  await withConnection(url, async (client) => {
    await client.query("SELECT pg_advisory_lock(1)");
    const { rowCount } = await client.query("SELECT 1 FROM pg_database WHERE datname = $1", [templateName()]);
    if (rowCount) return;
    const draft = freshName();
    await client.query(`CREATE DATABASE ${draft}`);
    await withConnection(urlOf(url, draft), migrate);
    await client.query(`ALTER DATABASE ${draft} RENAME TO "${templateName()}"`);
  });
  return url;
}

const templateName = () => path.basename(inject("runFolder"));
const freshName = () => `test_${randomUUID().replaceAll("-", "")}`;

/** The address of a new database with no rows: migrated, or with no tables at all. */
export async function createTestDatabase({ migrated = true } = {}) {
  const url = await (cluster ??= prepareCluster());
  const name = freshName();
  await withConnection(url, (client) =>
    client.query(`CREATE DATABASE ${name} TEMPLATE "${migrated ? templateName() : "template0"}"`),
  );
  return urlOf(url, name);
}
