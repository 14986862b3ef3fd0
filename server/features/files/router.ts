import * as z from "zod";
import { keyringChangeSchema } from "@/protocol/keyrings/wire";
import { idSchema } from "@/protocol/party";
import { envelopeSchema } from "@/protocol/sealed/envelope";
import { memberProcedure, router } from "@/server/core/access/procedures";
import { cursorSchema } from "@/server/platform/db/paging";
import { changeReaders, deleteDocument, listDocuments, saveDocument } from "./documents";
import { beginUpload, cancelUpload, finishUpload, readAllowance } from "./uploads";

const file = z.object({ id: idSchema });

export const filesRouter = router({
  allowance: memberProcedure
    .meta({ summary: "The caller's quota, how much of it is used, and the largest file allowed" })
    .query(({ ctx }) => readAllowance(ctx.db, ctx.viewer.memberId)),

  beginUpload: memberProcedure
    .meta({
      summary: "Reserves room for a file, whose parts are then sent to `PUT /api/files/:id/parts/:index`",
      errors: ["file_too_large", "quota_exceeded", "too_many_files", "id_reused"],
      rate: "upload",
    })
    .input(file.extend({ sizeBytes: z.int().min(0) }))
    .mutation(({ ctx, input }) => beginUpload(ctx, input)),

  finishUpload: memberProcedure
    .meta({ summary: "Checks that every part has arrived", errors: ["not_found", "upload_incomplete"] })
    .input(file)
    .mutation(({ ctx, input }) => finishUpload(ctx, input)),

  cancelUpload: memberProcedure
    .meta({ summary: "Discards an upload that is not yet a document or an attachment", errors: ["not_found"] })
    .input(file)
    .mutation(({ ctx, input }) => cancelUpload(ctx, input)),

  list: memberProcedure
    .meta({ summary: "The documents that the caller may read, newest first, with their keys" })
    .input(z.object({ cursor: cursorSchema.nullish(), id: idSchema.optional() }))
    .query(({ ctx, input }) => listDocuments(ctx, input)),

  changeReaders: memberProcedure
    .meta({
      summary: "Makes a document's circle, or shares, unshares or leaves it",
      errors: ["not_found", "forbidden", "not_deliverable", "keyring_moved", "verification_failed"],
      largeBody: true,
    })
    .input(file.extend({ change: keyringChangeSchema }))
    .mutation(({ ctx, input }) => changeReaders(ctx, input)),

  save: memberProcedure
    .meta({
      summary: "Keeps a finished upload as a document",
      errors: ["not_found", "upload_gone", "upload_incomplete", "id_reused", "stale_generation", "encryption_required"],
    })
    .input(file.extend({ details: envelopeSchema }))
    .mutation(({ ctx, input }) => saveDocument(ctx, input)),

  delete: memberProcedure
    .meta({ summary: "Deletes one of the caller's documents, for every reader", errors: ["not_found"] })
    .input(file)
    .mutation(({ ctx, input }) => deleteDocument(ctx, input)),
});
