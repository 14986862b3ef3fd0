/** Paging through rows that are sorted by time and then id, newest first. */
import * as z from "zod";
import { idSchema } from "@/protocol/party";
import { Prisma } from "./generated/client";

/** The last row of the page before. */
export const cursorSchema = z.object({ at: z.iso.datetime(), id: idSchema });
export type Cursor = z.infer<typeof cursorSchema>;

/** A condition: the row comes after the cursor, if there is one. `columns` are its time and its id. */
export function olderSql(cursor: Cursor | null | undefined, columns = Prisma.sql`at, id`): Prisma.Sql {
  return cursor ? Prisma.sql`(${columns}) < (${cursor.at}::timestamptz, ${cursor.id}::uuid)` : Prisma.sql`true`;
}
