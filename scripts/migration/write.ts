/** Writes the next migration: what a database that has had all the others still lacks of the Prisma schema. */
import { chmod, mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { embeddedFolder, startCluster, stopCluster } from "@/server/platform/db/embedded/cluster";
import { migrate, readMigrations } from "@/server/platform/db/migrations";
import { withConnection } from "@/server/platform/db/pool";
import { messageOf } from "@/server/platform/system/errors";
import { readSchema, sqlToReach } from "./difference";

/** Uses a PostgreSQL of its own, whatever `DATABASE_URL` says, and removes it afterwards. */
async function missingSql(): Promise<string> {
  const folder = await mkdtemp(path.join(tmpdir(), "quiet-hours-migration-"));
  await chmod(folder, 0o711);
  try {
    return await withConnection(await startCluster(embeddedFolder(folder), { durable: false }), async (client) => {
      await migrate(client);
      return sqlToReach(await readSchema(), client);
    });
  } finally {
    await stopCluster(embeddedFolder(folder));
    await rm(folder, { recursive: true, force: true });
  }
}

async function writeMigration([name = "", ...rest]: string[]) {
  if (!/^[a-z][a-z0-9_]*$/.test(name) || rest.length > 0) {
    throw new Error("Give one name, in small letters, digits and underscores: npm run migration -- office_notes");
  }
  const sql = await missingSql();
  if (!sql) return console.log("The migrations agree with the schema, so there is nothing to write.");
  const lastNumber = Math.max(0, ...(await readMigrations()).map((migration) => parseInt(migration.name)));
  const folder = path.join("prisma", "migrations", `${String(lastNumber + 1).padStart(4, "0")}_${name}`);
  await mkdir(folder);
  await writeFile(path.join(folder, "migration.sql"), sql);
  console.log(`${sql}\nWrote ${folder}/migration.sql. Read it before you commit: a rename shows as a drop and an add.`);
}

await writeMigration(process.argv.slice(2)).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
