import * as z from "zod";
import type { ErrorCode } from "@/protocol/errors";

/** Matched against PostgreSQL's SQLSTATE, Prisma's codes, its driver adapter's kinds and Node's errno names. */
const meanings: [RegExp, ErrorCode][] = [
  [/^(53100|ENOSPC|EDQUOT)$/, "disk_full"],
  // A unique, foreign-key or exclusion constraint, or a deadlock that outlasted its retries.
  [/^(2350[35]|23P01|40001|40P01|P200[23]|P2034)$/, "conflict"],
  [/^P2025$/, "not_found"],
  // A value that its column cannot hold: too long, out of range, or text with a NUL in it.
  [/^(2200[138]|22021|22P0[25]|P2000|P2020)$/, "invalid_input"],
  // Connection lost or refused, shutting down, starting up, read-only after a failover, out of connections or time.
  [/^(08...|57P0[1-3]|57014|25006|53300|P100[128]|P1017|P202[48]|P2037)$/, "unavailable"],
  [/^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/, "unavailable"],
  [/^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)$/, "unavailable"],
];

/** node-postgres gives these no code. */
const lostConnection =
  /Connection terminated|timeout exceeded when trying to connect|is not queryable|Query read timeout/;

const optionalText = z.string().optional().catch(undefined);
const layerSchema = z.object({
  code: optionalText,
  originalCode: optionalText,
  kind: optionalText,
  message: optionalText,
  cause: z.unknown().optional(),
  meta: z.object({ driverAdapterError: z.unknown().optional() }).optional().catch(undefined),
});

/** The meaning of a database, network or disk error, taken from the innermost layer that has one. */
export function systemErrorCode(error: unknown, layersLeft = 5): ErrorCode | undefined {
  const { data: layer } = layerSchema.safeParse(error);
  if (!layer || layersLeft === 0) return undefined;
  const marks = [layer.originalCode, layer.code, layer.kind].filter((mark) => mark !== undefined);
  return (
    systemErrorCode(layer.meta?.driverAdapterError ?? layer.cause, layersLeft - 1) ??
    meanings.find(([pattern]) => marks.some((mark) => pattern.test(mark)))?.[1] ??
    (lostConnection.test(layer.message ?? "") ? "unavailable" : undefined)
  );
}
