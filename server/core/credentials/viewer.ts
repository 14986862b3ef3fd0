import type { Services, Viewer } from "../context/context";
import { sessionIdIn } from "./cookie";
import { signedInStatuses } from "./sessions";

/** Runs on every request: one indexed read, and a write every five minutes. A database error is thrown, not null. */
export async function findViewer(services: Services, cookieHeader: string | null | undefined): Promise<Viewer | null> {
  const sessionId = cookieHeader && (await sessionIdIn(services, cookieHeader));
  if (!sessionId) return null;
  const { rows } = await services.pool.query<Omit<Viewer, "sessionId"> & { idle: boolean }>({
    name: "find viewer",
    text: `SELECT m."id" AS "memberId", m."role", m."status", s."lastSeenAt" < now() - interval '5 minutes' AS "idle"
      FROM "Session" s JOIN "Member" m ON m."id" = s."memberId" WHERE s."id" = $1 AND s."expiresAt" > now()`,
    values: [sessionId],
  });
  const [row] = rows;
  if (!row || !signedInStatuses.includes(row.status)) return null;
  if (row.idle) {
    // Only the list of devices shows this, so a database that cannot write must not stop the member reading.
    await services.pool
      .query(`UPDATE "Session" SET "lastSeenAt" = now() WHERE "id" = $1`, [sessionId])
      .catch((error: unknown) => services.log.warn({ err: error }, "Could not note a session's last use"));
  }
  return { memberId: row.memberId, sessionId, role: row.role, status: row.status };
}
