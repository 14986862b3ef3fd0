import { escapeIdentifier, type Pool } from "pg";
import { hasCode } from "../system/errors";
import type { AtRestColumn } from "./fields";
import type { KeySet } from "./key-set";
import { decryptValue, encryptedMark, encryptValue, prefixFor } from "./stored-value";

const batchRows = 500;

export type Direction = "encrypt" | "decrypt";
type Tally = { changed: number; unreadable: number };
type Row = { id: string; stored: string };

type Recryption = {
  direction: Direction;
  dryRun: boolean;
  /** Called after each batch, which is then committed. */
  onProgress?: (done: number, total: number) => void;
};

const sqlNames = ({ model, field, id }: AtRestColumn) => ({
  table: escapeIdentifier(model),
  value: `t.${escapeIdentifier(field)}`,
  id: `t.${escapeIdentifier(id)}`,
});

/** How many of a column's values are under each key version. Null stands for plain. */
export async function countByVersion(pool: Pool, column: AtRestColumn) {
  const { table, value } = sqlNames(column);
  const { rows } = await pool.query<{ version: string | null; count: number }>(
    `SELECT CASE WHEN starts_with(${value}, $1) THEN split_part(${value}, ':', 3) END AS version, count(*)::int AS count
     FROM ${table} t WHERE ${value} IS NOT NULL GROUP BY 1 ORDER BY 1`,
    [encryptedMark],
  );
  return rows;
}

/** Swaps only values that are still as they were read, so that a member's edit in the meantime wins. */
async function swap(pool: Pool, column: AtRestColumn, changes: (Row & { fresh: string })[]): Promise<number> {
  const { table, value, id } = sqlNames(column);
  const ids = changes.map((change) => change.id);
  try {
    const { rowCount } = await pool.query(
      `UPDATE ${table} t SET ${escapeIdentifier(column.field)} = c.fresh
       FROM unnest($2::text[], $3::text[], $4::text[]) AS c(id, stored, fresh)
       WHERE ${id} = ANY($1) AND ${id}::text = c.id AND ${value} = c.stored`,
      [ids, ids, changes.map(({ stored }) => stored), changes.map(({ fresh }) => fresh)],
    );
    return rowCount ?? 0;
  } catch (error) {
    if (hasCode(error, "40P01")) return swap(pool, column, changes);
    throw error;
  }
}

/** An earlier release let a NUL into encrypted values, and a plain column cannot hold one. */
const withoutNul = (text: string) => text.replaceAll("\0", "\uFFFD");

/** Brings a column under the current key, or into plain text. A value that does not decrypt is counted and left. */
export async function recryptColumn(
  pool: Pool,
  keys: KeySet,
  column: AtRestColumn,
  { direction, dryRun, onProgress }: Recryption,
): Promise<Tally> {
  const { table, value, id } = sqlNames(column);
  const due = `FROM ${table} t WHERE ${direction === "encrypt" ? "NOT" : ""} starts_with(${value}, $1)`;
  const prefix = direction === "encrypt" ? prefixFor(keys[0].version) : encryptedMark;
  const total = (await pool.query<{ count: number }>(`SELECT count(*)::int ${due}`, [prefix])).rows[0]?.count ?? 0;

  const tally = { changed: 0, unreadable: 0 };
  let after: string[] = [];
  for (let done = 0; ;) {
    const { rows } = await pool.query<Row>(
      `SELECT ${id}::text AS id, ${value} AS stored ${due} ${after.length > 0 ? `AND ${id} > $2` : ""}
       ORDER BY ${id} LIMIT ${batchRows}`,
      [prefix, ...after],
    );
    if (rows.length === 0) return tally;
    after = rows.slice(-1).map((row) => row.id);

    const changes = rows.flatMap((row) => {
      const text = decryptValue(keys, column, row.stored);
      if (text === null) {
        tally.unreadable++;
        return [];
      }
      if (direction === "encrypt") return { ...row, fresh: encryptValue(keys, column, text) };
      // In the clear, a text that looks encrypted could never be read again.
      return text.startsWith(encryptedMark) ? [] : { ...row, fresh: withoutNul(text) };
    });
    tally.changed += dryRun ? changes.length : await swap(pool, column, changes);
    done += rows.length;
    onProgress?.(done, Math.max(done, total));
  }
}
