import type { ClientBase } from "pg";
import { utf8 } from "@/protocol/bytes";
import { audit } from "@/server/core/audit/record";
import { appSecretCheckOf } from "@/server/core/community/identity";
import type { Context } from "@/server/core/context/context";
import { readAppliedMigrations } from "@/server/platform/db/migrations";
import { openStorage } from "@/server/platform/storage/storage";
import { writeArchive, type ArchivedFile } from "./archive";
import { format, headerName, type Header } from "./header";
import { markBackupRunning } from "./running";
import { encryptSecrets } from "./secrets";
import { dumpTable, readLayout } from "./tables";

async function* contents(ctx: Context, client: ClientBase, passphrase?: string): AsyncGenerator<ArchivedFile> {
  await markBackupRunning(client);
  // Every table is read from this one snapshot, while the server goes on writing.
  await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  await client.query("SET LOCAL DateStyle = ISO; SET LOCAL statement_timeout = 0");
  const header: Header = {
    ...format,
    createdAt: new Date().toISOString(),
    migrations: await readAppliedMigrations(client),
    ...(await readLayout(client)),
    appSecretCheck: appSecretCheckOf(ctx.secrets),
    secrets: passphrase === undefined ? null : await encryptSecrets(ctx.settings, passphrase),
  };
  yield { name: headerName, bytes: utf8(JSON.stringify(header)) };
  for (const table of header.tables) yield* dumpTable(client, table);
  await client.query("COMMIT");

  // Stored bytes never change, and none are removed meanwhile, so this has all that the snapshot names.
  const storage = openStorage(ctx.settings);
  for await (const key of storage.list()) {
    const bytes = await storage.get(key);
    if (bytes) yield { name: `files/${key}`, bytes };
  }
}

/** Writes the database and the files to one archive and, given a passphrase, the server secrets under it. */
export async function backUp(ctx: Context, file: string, passphrase?: string): Promise<void> {
  const client = await ctx.pool.connect();
  try {
    await writeArchive(file, contents(ctx, client, passphrase));
  } finally {
    // Closing the connection ends the snapshot and the mark, whatever state a failure left them in.
    client.release(true);
  }
  await audit(ctx.db, ctx, { action: "backup.made", details: { withSecrets: passphrase !== undefined } });
}
