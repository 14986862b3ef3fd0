import * as z from "zod";
import { attemptSchema } from "@/protocol/auth/wire";
import { base64Schema } from "@/protocol/bytes";
import { answersSchema } from "@/protocol/import/answers";
import { limits } from "@/protocol/limits";
import { adminProcedure, router } from "@/server/core/access/procedures";
import { importMembers } from "./members";
import { importPayments } from "./payments";

const importSchema = z.object({
  /** One byte past the limit is enough for the answer to say what to do. */
  file: base64Schema(limits.importFileBytes + 1).transform((text) => Buffer.from(text, "base64url")),
  answers: answersSchema.default({}),
  preview: z.boolean().default(false),
  attempt: attemptSchema,
});

export const importRouter = router({
  members: adminProcedure
    .meta({
      summary: "Imports a CSV file of members and opening balances, whole or not at all, and reports on it",
      errors: ["server_locked"],
      largeBody: true,
    })
    .input(importSchema.extend({ byMail: z.boolean().default(true), inviteAgain: z.boolean().default(false) }))
    .mutation(({ ctx, input: { file, ...options } }) => importMembers(ctx, file, options)),

  payments: adminProcedure
    .meta({ summary: "Imports a CSV file of past payments, whole or not at all, and reports on it", largeBody: true })
    .input(importSchema)
    .mutation(({ ctx, input: { file, ...options } }) => importPayments(ctx, file, options)),
});
