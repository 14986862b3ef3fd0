/** Moves encrypted parts in and out. A request holds one part in memory, whatever the size of the file. */
import * as z from "zod";
import type { Bytes } from "@/protocol/bytes";
import { digestOf } from "@/protocol/crypto/file-part";
import { AppError } from "@/protocol/errors";
import { encryptedPartBytes, partCount } from "@/protocol/files/parts";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import type { Route, RouteCall } from "@/server/core/context/feature";
import { heldSubjectsSql } from "@/server/core/keyrings/parties";
import type { Transaction } from "@/server/platform/db/client";
import { parseInput } from "@/server/platform/http/errors";
import { openStorage } from "@/server/platform/storage/storage";
import { mayReadPostSql } from "../board/readers";
import { readableMessagesSql } from "../chat/readers";
import { folderOf, partKey } from "./storage-keys";
import { ownFile } from "./uploads";

const path = "/api/files/:id/parts/:index";
const paramsSchema = z.object({
  id: idSchema,
  index: z
    .string()
    .regex(/^\d{1,6}$/)
    .transform(Number),
});

/** Comes before storing, so that of two different copies that arrive together only the recorded one is stored. */
async function recordDigest(tx: Transaction, fileId: string, index: number, bytes: Bytes): Promise<void> {
  const digest = await digestOf(bytes);
  const [first] = await tx.$queryRaw<{ digest: string }[]>`
    INSERT INTO "FilePart" ("fileId", index, digest)
    SELECT id, ${index}, ${digest} FROM "File" WHERE id = ${fileId}::uuid FOR KEY SHARE
    ON CONFLICT ("fileId", index) DO UPDATE SET digest = "FilePart".digest RETURNING digest`;
  if (!first) throw new AppError("not_found");
  if (first.digest !== digest) throw new AppError("id_reused");
}

/** The first copy of a part stays, so sending one again is harmless. */
async function receivePart({ ctx, params, body, response }: RouteCall): Promise<void> {
  const { id, index } = parseInput(paramsSchema, params);
  const file = await ownFile(ctx.db, ctx, id);
  if (index >= partCount(file.sizeBytes)) throw new AppError("not_found");
  const expectedBytes = encryptedPartBytes(file.sizeBytes, index);
  if (body.length > expectedBytes) throw new AppError("too_large", { limitBytes: expectedBytes });
  if (body.length < expectedBytes) throw new AppError("malformed", { expectedBytes });

  if (file.state === "uploading" && !file.storedParts.includes(index)) {
    const storage = openStorage(ctx.settings);
    await recordDigest(ctx.db, id, index, body);
    await storage.put(partKey(file, index), body);
    const { count } = await ctx.db.file.updateMany({
      where: { id, state: "uploading", NOT: { storedParts: { has: index } } },
      data: { storedParts: { push: index }, touchedAt: new Date() },
    });
    if (count === 0 && (await ctx.db.file.count({ where: { id, state: { not: "deleted" } } })) === 0) {
      // Cancelled meanwhile, and the sweep may have been and gone.
      await storage.removeFolder(folderOf(file));
      throw new AppError("not_found");
    }
  }
  response.writeHead(204).end();
}

async function sendPart({ ctx, params, response, holdBytes }: RouteCall): Promise<void> {
  const { id, index } = parseInput(paramsSchema, params);
  const { memberId } = ctx.viewer;
  const [file] = await ctx.db.$queryRaw<{ id: string; ownerId: string; sizeBytes: bigint }[]>`
    SELECT id, "ownerId", "sizeBytes" FROM "File"
    WHERE id = ${id}::uuid AND state IN ('uploaded', 'kept')
      AND ("ownerId" = ${memberId}::uuid OR subject IN (${heldSubjectsSql(memberId)})
        OR EXISTS (SELECT FROM (${readableMessagesSql(memberId)}) message WHERE message.id = "File"."messageId")
        OR EXISTS (SELECT FROM "PrivatePost" post WHERE post.id = "File"."privatePostId" AND ${mayReadPostSql(memberId)}))`;
  if (!file || index >= partCount(Number(file.sizeBytes))) throw new AppError("not_found");
  await holdBytes(encryptedPartBytes(Number(file.sizeBytes), index));
  const bytes = await openStorage(ctx.settings).get(partKey(file, index));
  if (!bytes) {
    ctx.log.warn({ fileId: id, index }, "A part of a file is missing from storage");
    throw new AppError("file_missing");
  }
  response.setTimeout(limits.stalledTransferSeconds * 1000, () => response.destroy());
  response.writeHead(200, { "content-type": "application/octet-stream", "content-length": bytes.length }).end(bytes);
}

export const partRoutes: Route[] = [
  {
    method: "PUT",
    path,
    access: "member",
    bodyLimitBytes: encryptedPartBytes(limits.largestFileBytes, 0),
    handle: receivePart,
  },
  { method: "GET", path, access: "member", handle: sendPart },
];
