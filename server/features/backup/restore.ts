import type { ClientBase } from "pg";
import type { Logger } from "pino";
import { audit } from "@/server/core/audit/record";
import { type OpenServices, type ServicesOptions, systemContext } from "@/server/core/start-up/services";
import {
  applyMigrations,
  checkKnown,
  inTransaction,
  lockSchema,
  readMigrations,
} from "@/server/platform/db/migrations";
import { openDatabase } from "@/server/platform/db/open";
import { withConnection } from "@/server/platform/db/pool";
import type { Settings } from "@/server/platform/settings/settings";
import { openStorage } from "@/server/platform/storage/storage";
import { messageOf, OperatorError } from "@/server/platform/system/errors";
import { readArchive, type ArchivedFile } from "./archive";
import { inspectArchive, type Header } from "./header";
import { findSecrets } from "./secrets";
import { loadTables, readLayout } from "./tables";

type RestoreOptions = {
  log: Logger;
  askPassphrase(): Promise<string>;
  openServices(settings: Settings, options: ServicesOptions): Promise<OpenServices>;
};

/** Stores each file as it passes, and hands on the pieces of tables. */
async function* storeFiles(settings: Settings, file: string): AsyncGenerator<ArchivedFile> {
  const storage = openStorage(settings);
  for await (const entry of readArchive(file)) {
    if (entry.name.startsWith("tables/")) yield entry;
    if (entry.name.startsWith("files/"))
      await storage.put(entry.name.slice("files/".length), new Uint8Array(entry.bytes));
  }
}

async function refuseUnlessEmpty(client: ClientBase, settings: Settings): Promise<void> {
  if ((await readLayout(client)).tables.length === 0) return;
  const cure = settings.databaseUrl ? "Set DATABASE_URL to an empty one" : "Set DATA_DIR to a new folder";
  throw new OperatorError(`The database is not empty, and a restore never overwrites. ${cure}.`);
}

/** Whoever was signed out or removed since the backup must not come back on an old cookie, link or key. */
async function distrustThePast(client: ClientBase): Promise<void> {
  await client.query(`DELETE FROM "Session"; DELETE FROM "Challenge"; DELETE FROM "ResetLink"`);
  await client.query(`DELETE FROM "Invitation" WHERE "usedAt" IS NULL`);
  await client.query(`UPDATE "Keyring" SET stale = true`);
  await client.query(`UPDATE "Community" SET "restoredAt" = now()`);
}

async function record(settings: Settings, { log, openServices }: RestoreOptions, { createdAt }: Header): Promise<void> {
  const services = await openServices(settings, { log }).catch((error: unknown) => {
    throw new OperatorError(`The data is restored, but the server will not start yet. ${messageOf(error)}`);
  });
  const ctx = systemContext(services);
  await audit(ctx.db, ctx, { action: "backup.restored", details: { createdAt } }).finally(() => services.close());
}

/** Loads an archive into an empty database, all or nothing, and migrates it. Returns when the backup was made. */
export async function restore(settings: Settings, file: string, options: RestoreOptions) {
  const { log, askPassphrase } = options;
  const header = await inspectArchive(file);
  const known = await readMigrations();
  checkKnown(header.migrations, known, "backup");
  const inBackup = known.filter(({ name }) => header.migrations.some((migration) => migration.name === name));
  const later = known.filter((migration) => !inBackup.includes(migration));

  const database = await openDatabase(settings, log);
  try {
    await withConnection(database.url, (client) =>
      inTransaction(client, async () => {
        await lockSchema(client);
        await refuseUnlessEmpty(client, settings);
        const keepSecrets = await findSecrets(settings, header, askPassphrase);
        await applyMigrations(client, inBackup);
        await loadTables(client, header, storeFiles(settings, file));
        await applyMigrations(client, later);
        await distrustThePast(client);
        await client.query("ANALYZE");
        await keepSecrets();
      }),
    );
    await record(settings, options, header);
  } finally {
    await database.release();
  }
  return header.createdAt;
}
