import * as z from "zod";
import { limits } from "@/protocol/limits";

/** The position of the last row seen. It keeps its meaning when that row is deleted. */
export const cursorSchema = z.int32().nullish();

export const before = (cursor: z.infer<typeof cursorSchema>) => ({ position: { lt: cursor ?? undefined } });

/** One row more than a page, to learn whether another page follows. */
export const newestFirst = { orderBy: { position: "desc" }, take: limits.pageSize + 1 } as const;

export function toPage<Row extends { position: number }>(found: Row[]) {
  const rows = found.slice(0, limits.pageSize);
  return { rows, nextCursor: found.length > rows.length ? (rows.at(-1)?.position ?? null) : null };
}
