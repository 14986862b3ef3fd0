import { isAtLeast } from "@/protocol/admin/roles";
import { AppError, isAppError } from "@/protocol/errors";
import { onCondition, transact } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { Access, Context, Viewer } from "../context/context";
import { holdStanding } from "./standing";

export function hasAccess(viewer: Viewer, access: Access): boolean {
  if (access === "public" || access === "session") return true;
  return viewer.status === "active" && isAtLeast(viewer.role, access);
}

/** @throws AppError `signed_out` or `forbidden` */
export function requireAccess(viewer: Viewer | null, access: Access): Viewer {
  if (!viewer) throw new AppError("signed_out");
  if (!hasAccess(viewer, access)) throw new AppError("forbidden");
  return viewer;
}

/**
 * What a signed-in caller's work runs with: the viewer, and a database whose transactions each check them again.
 * @throws AppError `signed_out` or `forbidden`
 */
export function actingAs(ctx: Context, access: Access) {
  const viewer = requireAccess(ctx.viewer, access);
  return { viewer, db: onCondition(ctx.db, (tx) => holdStanding(tx, viewer)) };
}

/**
 * Records that a signed-in member was refused. The entries are rationed, or one member could fill a table that is never
 * pruned early; the ordinary log still has every refusal.
 */
export async function auditRefusal(ctx: Context, error: AppError, route: string): Promise<void> {
  if (error.code !== "forbidden" || !ctx.viewer) return;
  try {
    await ctx.rateLimiter.consume("refusalAudit", ctx.viewer.memberId);
    await transact(ctx.db, (tx) => audit(tx, ctx, { action: "access.refused", details: { route } }));
  } catch (failure) {
    if (!isAppError(failure, "rate_limited")) ctx.log.error({ err: failure }, "could not audit a refusal");
  }
}
