import * as z from "zod";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { envelopeSchema } from "@/protocol/sealed/envelope";
import { cursorSchema } from "@/server/platform/db/paging";
import { memberProcedure, router } from "../access/procedures";
import { recordFailures } from "./failures";
import { readNote, writeNote } from "./notes";
import { readEncryptionPolicy } from "./policy";
import { listRecords, sealPlainRecord } from "./records";

const fieldName = z.object({ kind: z.string().max(limits.nameChars), field: z.string().max(limits.nameChars) });

export const sealedRouter = router({
  policy: memberProcedure
    .meta({ summary: "For each kind, whether encryption is required, optional or off" })
    .query(({ ctx }) => readEncryptionPolicy(ctx.db, ctx)),

  list: memberProcedure
    .meta({
      summary: "One field's records that the caller may read, newest first, with their keys",
      errors: ["not_found"],
    })
    .input(
      fieldName.extend({
        cursor: cursorSchema.nullish(),
        limit: z.int().min(1).max(limits.largestPageSize).default(limits.pageSize),
        plainOnly: z.boolean().optional(),
      }),
    )
    .query(({ ctx, input }) => listRecords(ctx, input)),

  sealPlain: memberProcedure
    .meta({
      summary: "Replaces a plain envelope with a sealed one",
      errors: ["not_found", "stale_generation", "revision_conflict", "verification_failed", "leavers_would_lose"],
      rate: null,
    })
    .input(fieldName.extend({ id: idSchema, envelope: envelopeSchema }))
    .mutation(({ ctx, input }) => sealPlainRecord(ctx, input)),

  note: memberProcedure
    .meta({
      summary: "Any note that the caller may read, null until it is written, with its keys",
      errors: ["not_found"],
    })
    .input(fieldName.extend({ id: idSchema }))
    .query(({ ctx, input }) => readNote(ctx, input)),

  saveNote: memberProcedure
    .meta({
      summary: "Writes any note that the caller may read",
      errors: ["not_found", "revision_conflict", "stale_generation", "encryption_required"],
    })
    .input(fieldName.extend({ id: idSchema, note: envelopeSchema }))
    .mutation(({ ctx, input }) => writeNote(ctx, input)),

  reportFailures: memberProcedure
    .meta({
      summary: "Reports fields that failed verification, of records that the caller may read",
      rate: "failureReport",
    })
    .input(z.array(fieldName.extend({ recordId: idSchema })).max(limits.pageSize))
    .mutation(({ ctx, input }) => recordFailures(ctx, input)),
});
