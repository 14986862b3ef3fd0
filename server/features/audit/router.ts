import * as z from "zod";
import { auditFilterSchema } from "@/protocol/audit/filter";
import { adminProcedure, router } from "@/server/core/access/procedures";
import { listEntries, revealAddress } from "./entries";
import { exportPublicKey } from "./manifest";

const sequenceSchema = z.int().min(1);

export const auditRouter = router({
  list: adminProcedure
    .meta({
      summary:
        "A page of the audit log, newest first, with the names and payments that it refers to, and without addresses",
    })
    .input(auditFilterSchema.extend({ cursor: sequenceSchema.nullish() }))
    .query(({ ctx, input }) => listEntries(ctx, input)),
  revealAddress: adminProcedure
    .meta({ summary: "One entry's network address. The look is recorded", errors: ["not_found"] })
    .input(z.object({ sequence: sequenceSchema }))
    .mutation(({ ctx, input }) => revealAddress(ctx, input)),
  publicKey: adminProcedure
    .meta({ summary: "The key that checks the signature on an export" })
    .query(({ ctx }) => exportPublicKey(ctx.secrets)),
});
