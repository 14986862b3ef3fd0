/** Expressions that give a value as it travels, which spares Node converting each row. */
import { Prisma } from "./generated/client";

/** Base64url. `translate` would be shorter, and takes several times as long. */
export const base64Sql = (bytes: Prisma.Sql) =>
  Prisma.sql`replace(replace(replace(replace(encode(${bytes}, 'base64'), E'\\n', ''), '=', ''), '+', '-'), '/', '_')`;

/** The colons are quoted, or pgbench, which repeats our statements, would take `:MI` for a variable. */
export const isoSql = (time: Prisma.Sql) =>
  Prisma.sql`to_char(${time} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24":"MI":"SS.MS"Z"')`;
