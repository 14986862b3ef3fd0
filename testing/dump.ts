import type { Pool } from "pg";

/** Every row of every table as text, the job queue's too. */
export async function dumpDatabase(pool: Pool) {
  const { rows: tables } = await pool.query(
    "SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname IN ('public', 'pgboss')",
  );
  const { rows } = await pool.query(
    tables.map(({ name }) => `SELECT t::text AS row FROM ${name} t`).join(" UNION ALL "),
  );
  return rows.map(({ row }) => row).join("\n");
}
