import { AppError } from "@/protocol/errors";
import type { Subject } from "@/protocol/party";
import type { Context, MemberContext } from "@/server/core/context/context";
import type { Transaction } from "@/server/platform/db/client";
import { deleteFiles } from "./sweep";

/**
 * Keeps the viewer's finished uploads, for the readers of a message or a report, or the holders of a document's circle.
 * @throws AppError `upload_gone` unless each is the viewer's, whole and not yet used
 */
export async function keepFiles(
  tx: Transaction,
  ctx: MemberContext,
  {
    fileIds,
    subject,
    messageId,
    privatePostId,
  }: { fileIds: string[]; subject?: Subject; messageId?: string; privatePostId?: string },
): Promise<void> {
  if (fileIds.length === 0) return;
  const { count } = await tx.file.updateMany({
    where: { id: { in: fileIds }, ownerId: ctx.viewer.memberId, state: "uploaded" },
    data: { state: "kept", subject: messageId ? null : subject, messageId, privatePostId },
  });
  if (count !== new Set(fileIds).size) throw new AppError("upload_gone");
}

/** For messages that are deleted or have expired. */
export async function releaseAttachments(tx: Transaction, ctx: Context, messageIds: string[]): Promise<void> {
  if (messageIds.length > 0) await deleteFiles(tx, ctx, { messageId: { in: messageIds } });
}
