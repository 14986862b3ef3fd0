import { escapeIdentifier, type Pool } from "pg";
import { OperatorError } from "../system/errors";
import { atRestColumns } from "./fields";
import type { KeySet } from "./key-set";
import { prefixFor } from "./stored-value";

export async function knownVersions(pool: Pool) {
  const sql = `SELECT "version", "keyCheck" FROM "MasterKeyVersion" ORDER BY "version"`;
  return (await pool.query<{ version: number; keyCheck: string }>(sql)).rows;
}

async function isInUse(pool: Pool, version: number): Promise<boolean> {
  const searches = atRestColumns.map(
    ({ model, field }) => `SELECT 1 FROM ${escapeIdentifier(model)} WHERE starts_with(${escapeIdentifier(field)}, $1)`,
  );
  return (await pool.query(`${searches.join(" UNION ALL ")} LIMIT 1`, [prefixFor(version)])).rows.length > 0;
}

async function compare(pool: Pool, keys: KeySet): Promise<void> {
  const known = await knownVersions(pool);
  for (const row of known) {
    const held = keys.find(({ version }) => version === row.version);
    if (held && held.keyCheck !== row.keyCheck) {
      throw new OperatorError(
        `The master key is wrong: version ${row.version} is not the one that this database uses.`,
      );
    }
    if (!held && (row === known.at(-1) || (await isInUse(pool, row.version)))) {
      throw new OperatorError(`The master key lacks version ${row.version}, which this database needs.`);
    }
  }
}

/**
 * Records the versions that the database has not met.
 * @throws OperatorError if a version is wrong, or if the newest or one that is still in use is missing.
 */
export async function checkKeySet(pool: Pool, keys: KeySet): Promise<void> {
  await compare(pool, keys);
  await pool.query(
    `INSERT INTO "MasterKeyVersion" ("version", "keyCheck") SELECT * FROM unnest($1::int[], $2::text[]) ON CONFLICT DO NOTHING`,
    [keys.map(({ version }) => version), keys.map(({ keyCheck }) => keyCheck)],
  );
  // Of two nodes that start together with different keys, one has just lost.
  await compare(pool, keys);
}
