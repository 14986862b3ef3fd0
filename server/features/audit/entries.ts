import * as z from "zod";
import type { AuditFilter } from "@/protocol/audit/filter";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { readAddress } from "@/server/core/audit/address";
import { withoutCircles } from "@/server/core/audit/circles";
import { audit } from "@/server/core/audit/record";
import type { Context } from "@/server/core/context/context";
import { namesOf } from "@/server/core/members/names";
import type { AuditEntry } from "@/server/platform/db/generated/client";
import { pageOf } from "@/server/platform/db/paging";
import { findEntries } from "./filter";
import { findNamed, idsNamedIn, transferFinder } from "./references";

const uuidSchema = z.guid();

/** Gives what shows an entry with its members' present names, and without its address. */
export async function describerFor(ctx: Context, entries: AuditEntry[]) {
  const ids = entries.flatMap(({ actorId, subjectId }) => [actorId, subjectId]);
  const names = await namesOf(
    ctx.db,
    ids.flatMap((id) => uuidSchema.safeParse(id).data ?? []),
  );
  const nameOf = (id: string | null) => (id !== null && Object.hasOwn(names, id) ? names[id] : null) ?? null;
  return (entry: AuditEntry) => ({
    sequence: Number(entry.sequence),
    at: entry.at.toISOString(),
    action: entry.action,
    actorId: entry.actorId,
    actorName: nameOf(entry.actorId),
    subjectId: entry.subjectId,
    subjectName: nameOf(entry.subjectId),
    details: entry.details,
    agent: entry.agent,
    requestId: entry.requestId,
    hash: entry.hash,
  });
}

/** Newest first. */
export async function listEntries(ctx: Context, { cursor, ...filter }: AuditFilter & { cursor?: number | null }) {
  const found = await findEntries(ctx.db, filter, { below: cursor, order: "desc", limit: limits.pageSize + 1 });
  const { rows: page, nextCursor } = pageOf(found, limits.pageSize, ({ sequence }) => Number(sequence));
  const [describe, transferOf] = await Promise.all([describerFor(ctx, page), transferFinder(ctx.db, page)]);
  const entries = page.map((entry) => ({ ...describe(entry), transfer: transferOf(entry) }));
  return {
    entries,
    named: await findNamed(ctx.db, [filter.memberId, ...entries.flatMap(idsNamedIn)]),
    nextCursor,
  };
}

/** An address is personal data, so looking at one is itself recorded. */
export async function revealAddress(ctx: Context, { sequence }: { sequence: number }) {
  const stored = await ctx.db.auditEntry.findUnique({ where: { sequence } });
  if (!stored) throw new AppError("not_found");
  const entry = withoutCircles(stored);
  const found = readAddress(entry);
  if (found.address) {
    const details = { fields: ["networkAddress"], entry: sequence };
    await audit(ctx.db, ctx, { action: "personal_data.viewed", subjectId: entry.actorId ?? entry.subjectId, details });
  }
  return found;
}
