import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import type { ClientBase } from "pg";
import { OperatorError } from "../system/errors";
import { packageRoot } from "../system/folders";

export type Migration = { name: string; sql: string; checksum: string };
export type AppliedMigration = Omit<Migration, "sql">;

export const migrationsTable = "_migrations";

const folder = path.join(packageRoot, "prisma", "migrations");

/** In the order in which they apply. */
export async function readMigrations(): Promise<Migration[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  return Promise.all(
    names.sort().map(async (name) => {
      // Git may check the file out with either line ending.
      const sql = (await readFile(path.join(folder, name, "migration.sql"), "utf8")).replaceAll("\r\n", "\n");
      return { name, sql, checksum: createHash("sha256").update(sql).digest("hex") };
    }),
  );
}

/** Held until the transaction ends, so that nodes that start together change the schema one at a time. */
export async function lockSchema(client: ClientBase): Promise<void> {
  await client.query("SELECT pg_advisory_xact_lock(hashtextextended('quiet-hours/schema', 0))");
}

export async function readAppliedMigrations(client: ClientBase): Promise<AppliedMigration[]> {
  const table = await client.query("SELECT 1 WHERE to_regclass($1) IS NOT NULL", [migrationsTable]);
  if (table.rowCount === 0) return [];
  return (await client.query<AppliedMigration>(`SELECT name, checksum FROM ${migrationsTable} ORDER BY name`)).rows;
}

/** @throws OperatorError unless this release knows each applied migration, exactly as it was applied. */
export function checkKnown(applied: AppliedMigration[], known: Migration[], what: string): void {
  for (const { name, checksum } of applied) {
    const migration = known.find((candidate) => candidate.name === name);
    if (!migration) {
      throw new OperatorError(`The ${what} is from a newer release (it has migration ${name}). Upgrade Quiet Hours.`);
    }
    if (migration.checksum !== checksum) {
      throw new OperatorError(`The ${what} was made with a different version of migration ${name}.`);
    }
  }
}

/** Runs inside the caller's transaction. */
export async function applyMigrations(client: ClientBase, migrations: Migration[]): Promise<void> {
  if (migrations.length === 0) return;
  await client.query(
    `CREATE TABLE IF NOT EXISTS ${migrationsTable} (
       name text PRIMARY KEY, checksum text NOT NULL, "appliedAt" timestamptz NOT NULL DEFAULT now())`,
  );
  for (const { name, sql, checksum } of migrations) {
    await client.query(sql);
    await client.query(`INSERT INTO ${migrationsTable} (name, checksum) VALUES ($1, $2)`, [name, checksum]);
  }
}

export async function inTransaction<Result>(client: ClientBase, work: () => Promise<Result>): Promise<Result> {
  await client.query("BEGIN");
  try {
    const result = await work();
    await client.query("COMMIT");
    return result;
  } catch (error) {
    // If the connection is gone, so is the transaction, and the first error is the one that explains it.
    await client.query("ROLLBACK").catch(() => undefined);
    throw error;
  }
}

/** Applies what is missing, all or nothing, and returns the names of those migrations. */
export async function migrate(client: ClientBase): Promise<string[]> {
  const known = await readMigrations();
  return inTransaction(client, async () => {
    await lockSchema(client);
    const applied = await readAppliedMigrations(client);
    checkKnown(applied, known, "database");
    const missing = known.filter(({ name }) => !applied.some((migration) => migration.name === name));
    await applyMigrations(client, missing);
    return missing.map(({ name }) => name);
  });
}
