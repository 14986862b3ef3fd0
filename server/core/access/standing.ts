/**
 * A member's standing is their role and status. Every transaction of a request reads it again and holds it until the
 * commit, so whatever a member does comes wholly before a change to their standing, or is judged by the new one.
 */
import { isAtLeast } from "@/protocol/admin/roles";
import { AppError } from "@/protocol/errors";
import type { Transaction } from "@/server/platform/db/client";
import type { Viewer } from "../context/context";

/** Any loss of rank is refused, since a procedure for all members may give staff more. @throws AppError `signed_out` or `forbidden` */
export async function holdStanding(tx: Transaction, viewer: Viewer): Promise<void> {
  const [now] = await tx.$queryRaw<Pick<Viewer, "role" | "status">[]>`
    SELECT role, status FROM hold_standing(${viewer.memberId}::uuid)`;
  if (!now || now.status === "deleted") throw new AppError("signed_out");
  if (now.status === "deactivated" || !isAtLeast(now.role, viewer.role)) throw new AppError("forbidden");
}

/**
 * Call before taking a power from a member. It waits for their transactions under way, and holds back new ones until the
 * commit. Take it before any other lock, which one of those might be waiting for.
 */
export async function lockStanding(tx: Transaction, memberId: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('quiet-hours/standing'), hashtext(${memberId}::uuid::text))`;
}
