import { MB } from "@/protocol/community-settings";
import { AppError } from "@/protocol/errors";
import { partCount } from "@/protocol/files/parts";
import { limits } from "@/protocol/limits";
import { readCommunity } from "@/server/core/community/community";
import type { MemberContext } from "@/server/core/context/context";
import { transact, type Transaction } from "@/server/platform/db/client";
import { deleteFiles } from "./sweep";

/** Documents, attachments and uploads under way all count against their owner's quota. */
export async function readAllowance(tx: Transaction, ownerId: string) {
  const { settings } = await readCommunity(tx);
  const { _sum } = await tx.file.aggregate({
    where: { ownerId, state: { not: "deleted" } },
    _sum: { sizeBytes: true },
  });
  return {
    usedBytes: Number(_sum.sizeBytes ?? 0),
    quotaBytes: settings.fileQuotaBytes,
    largestFileBytes: settings.largestFileBytes,
  };
}

const inMegabytes = (bytes: number) => bytes / MB;

/** Reserves the file's whole size, so that an upload that has begun is never refused half-way. */
export function beginUpload(ctx: MemberContext, { id, sizeBytes }: { id: string; sizeBytes: number }) {
  const ownerId = ctx.viewer.memberId;
  return transact(ctx.db, async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('quiet-hours/quota'), hashtext(${ownerId}))`;
    const earlier = await tx.file.findUnique({ where: { id } });
    if (earlier) {
      if (earlier.ownerId !== ownerId || Number(earlier.sizeBytes) !== sizeBytes) throw new AppError("id_reused");
      return;
    }
    const { usedBytes, quotaBytes, largestFileBytes } = await readAllowance(tx, ownerId);
    if (sizeBytes > largestFileBytes) throw new AppError("file_too_large", { limitMB: inMegabytes(largestFileBytes) });
    if (usedBytes + sizeBytes > quotaBytes) throw new AppError("quota_exceeded", { limitMB: inMegabytes(quotaBytes) });
    if ((await tx.file.count({ where: { ownerId, state: { not: "deleted" } } })) >= limits.filesPerMember) {
      throw new AppError("too_many_files", { limit: limits.filesPerMember });
    }
    await tx.file.createMany({ data: { id, ownerId, sizeBytes } });
  });
}

/** @throws AppError `not_found` */
export async function ownFile(tx: Transaction, { viewer }: MemberContext, id: string) {
  const file = await tx.file.findFirst({ where: { id, ownerId: viewer.memberId, state: { not: "deleted" } } });
  if (!file) throw new AppError("not_found");
  return { ...file, sizeBytes: Number(file.sizeBytes) };
}

export async function finishUpload(ctx: MemberContext, { id }: { id: string }): Promise<void> {
  const file = await ownFile(ctx.db, ctx, id);
  if (file.state !== "uploading") return;
  if (file.storedParts.length < partCount(file.sizeBytes)) throw new AppError("upload_incomplete");
  await ctx.db.file.updateMany({
    where: { id, state: "uploading" },
    data: { state: "uploaded", storedParts: [], touchedAt: new Date() },
  });
}

/** Leaves alone a file that has since become a document or an attachment. */
export function cancelUpload(ctx: MemberContext, { id }: { id: string }): Promise<void> {
  return transact(ctx.db, async (tx) => {
    await ownFile(tx, ctx, id);
    await deleteFiles(tx, ctx, { id, state: { in: ["uploading", "uploaded"] } });
  });
}
