/**
 * A page is fetched with one row more than it shows, to learn whether another follows. Its cursor names its last row, and
 * keeps its meaning when that row is deleted.
 */
import { type Expression, sql } from "kysely";
import * as z from "zod";
import { idSchema } from "@/protocol/party";
import { toSql } from "./typed";

export function pageOf<Row, Next>(found: Row[], limit: number, cursorOf: (last: Row) => Next) {
  const last = found.length > limit ? found[limit - 1] : undefined;
  return { rows: found.slice(0, limit), nextCursor: last ? cursorOf(last) : null };
}

/** For any new list. A few released procedures take another form, which scripts may rely on. */
export const cursorSchema = z.object({ at: z.iso.datetime(), id: idSchema });
export type Cursor = z.infer<typeof cursorSchema>;

export const cursorAt = ({ at, id }: { at: Date; id: string }): Cursor => ({ at: at.toISOString(), id });

const older = (cursor: Cursor | null | undefined) =>
  cursor ? sql`(at, id) < (${cursor.at}::timestamptz, ${cursor.id}::uuid)` : sql`true`;

/** A condition on the columns `at` and `id`: the row comes after the cursor, if there is one. */
export const olderSql = (cursor: Cursor | null | undefined) => toSql(older(cursor));

/** The rows for `pageOf`. */
export function newestFirst<Row extends { at: Date; id: string }>(
  rows: Expression<Row>,
  cursor: Cursor | null | undefined,
  limit: number,
) {
  return sql<Row>`(SELECT * FROM ${rows} page WHERE ${older(cursor)} ORDER BY at DESC, id DESC LIMIT ${limit + 1})`;
}
