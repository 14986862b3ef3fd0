import { once } from "node:events";
import { finished } from "node:stream/promises";
import pg, { type ClientBase } from "pg";
import copy from "pg-copy-streams";
import { migrationsTable } from "@/server/platform/db/migrations";
import type { ArchivedFile } from "./archive";
import type { Header } from "./header";

type Table = Header["tables"][number];
type Layout = Pick<Header, "tables" | "sequences">;

const quote = pg.escapeIdentifier;
const pieceBytes = 4 * 1024 * 1024;

const target = ({ name, columns }: Table) => `${quote(name)} (${columns.map(quote).join(", ")})`;

/** Comes from the catalogue, so a new table is backed up with no change here. */
export async function readLayout(client: ClientBase): Promise<Layout> {
  const tables = await client.query<Table>(
    `SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
     FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
     WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r' AND relname <> $1
       AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     GROUP BY relname ORDER BY relname`,
    [migrationsTable],
  );
  const sequences = await client.query<Header["sequences"][number]>(
    `SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL`,
  );
  return { tables: tables.rows, sequences: sequences.rows };
}

/** Pieces may end in the middle of a row. */
export async function* dumpTable(client: ClientBase, table: Table): AsyncGenerator<ArchivedFile> {
  const rows: AsyncIterable<Buffer> = client.query(copy.to(`COPY ${target(table)} TO STDOUT`));
  const held: Buffer[] = [];
  let heldBytes = 0;
  let count = 0;
  const piece = () => ({ name: `tables/${table.name}/${count++}`, bytes: Buffer.concat(held.splice(0)) });
  for await (const chunk of rows) {
    held.push(chunk);
    heldBytes += chunk.length;
    if (heldBytes < pieceBytes) continue;
    heldBytes = 0;
    yield piece();
  }
  if (heldBytes > 0) yield piece();
}

/** Takes triggers and foreign keys out of the way, which needs no superuser. Returns the SQL that puts them back. */
async function suspendRules(client: ClientBase, tables: Table[]): Promise<string> {
  const { rows: keys } = await client.query<{ owner: string; name: string; definition: string }>(
    `SELECT conrelid::regclass::text AS owner, conname AS name, pg_get_constraintdef(oid) AS definition
     FROM pg_constraint WHERE contype = 'f' AND connamespace = current_schema()::regnamespace`,
  );
  await client.query("SET CONSTRAINTS ALL IMMEDIATE");
  for (const { owner, name } of keys) await client.query(`ALTER TABLE ${owner} DROP CONSTRAINT ${quote(name)}`);
  for (const { name } of tables) await client.query(`ALTER TABLE ${quote(name)} DISABLE TRIGGER USER`);
  return [
    ...keys.map(({ owner, name, definition }) => `ALTER TABLE ${owner} ADD CONSTRAINT ${quote(name)} ${definition}`),
    ...tables.map(({ name }) => `ALTER TABLE ${quote(name)} ENABLE TRIGGER USER`),
  ].join(";");
}

/** Replaces the tables' rows, those that a migration inserted included, inside the caller's transaction. */
export async function loadTables(
  client: ClientBase,
  layout: Layout,
  pieces: AsyncIterable<ArchivedFile>,
): Promise<void> {
  const resumeRules = await suspendRules(client, layout.tables);
  await client.query(`TRUNCATE ${layout.tables.map(({ name }) => quote(name)).join(", ")}`);

  let current: { table: Table; rows: copy.CopyStreamQuery; done: Promise<void> } | undefined;
  async function endTable(): Promise<void> {
    current?.rows.end();
    await current?.done;
  }
  try {
    for await (const { name, bytes } of pieces) {
      const table = layout.tables.find((candidate) => name.startsWith(`tables/${candidate.name}/`));
      if (!table) throw new Error(`The backup's header lists no table for ${name}`);
      if (table !== current?.table) {
        await endTable();
        const rows = client.query(copy.from(`COPY ${target(table)} FROM STDIN`));
        current = { table, rows, done: finished(rows) };
        // It is awaited later, and must not count as unhandled meanwhile.
        current.done.catch(() => undefined);
      }
      if (!current.rows.write(bytes)) await Promise.race([once(current.rows, "drain"), current.done]);
    }
    await endTable();
  } catch (error) {
    // The connection takes no ROLLBACK while a COPY is open.
    current?.rows.destroy();
    throw error;
  }

  for (const { name, value } of layout.sequences) await client.query("SELECT setval($1, $2)", [quote(name), value]);
  await client.query(resumeRules);
}
