/** Moves encrypted parts in and out. A request holds one part in memory, whatever the size of the file. */
import type { Expression } from "kysely";
import * as z from "zod";
import { privatePostBody } from "@/protocol/board/kinds";
import type { Bytes } from "@/protocol/bytes";
import { messageBody } from "@/protocol/chat/kinds";
import { digestOf } from "@/protocol/crypto/file-part";
import { AppError } from "@/protocol/errors";
import { documentDetails } from "@/protocol/files/kinds";
import { encryptedPartBytes, partCount } from "@/protocol/files/parts";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { nameOfField, type SealedField } from "@/protocol/sealed/field";
import type { MemberContext } from "@/server/core/context/context";
import type { Route, RouteCall } from "@/server/core/context/feature";
import { readableRecords, sourceOf } from "@/server/core/sealed/sources";
import type { Transaction } from "@/server/platform/db/client";
import { query, rowsOf } from "@/server/platform/db/typed";
import { parseInput } from "@/server/platform/http/errors";
import { openStorage } from "@/server/platform/storage/storage";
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

/** For a file's owner, and for whoever may read the document, message or report that carries it. */
function readableFiles(ctx: MemberContext) {
  const { memberId } = ctx.viewer;
  const mayRead = (field: SealedField, id: Expression<string | null>) =>
    query.exists(readableRecords(sourceOf(ctx, nameOfField(field)), memberId).where("id", "=", id));
  return query
    .selectFrom("File")
    .select(["id", "ownerId", "sizeBytes"])
    .where("state", "in", ["uploaded", "kept"])
    .where(({ eb, or, ref }) =>
      or([
        eb("ownerId", "=", memberId),
        mayRead(documentDetails, ref("File.id")),
        mayRead(messageBody, ref("File.messageId")),
        mayRead(privatePostBody, ref("File.privatePostId")),
      ]),
    );
}

async function sendPart({ ctx, params, response, holdBytes }: RouteCall): Promise<void> {
  const { id, index } = parseInput(paramsSchema, params);
  const [file] = await rowsOf(ctx.db, readableFiles(ctx).where("id", "=", id));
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
