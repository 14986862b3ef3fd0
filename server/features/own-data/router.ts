import * as z from "zod";
import { passwordProofSchema } from "@/protocol/auth/wire";
import { idSchema } from "@/protocol/party";
import { memberProcedure, publicProcedure, router, sessionProcedure } from "@/server/core/access/procedures";
import { audit } from "@/server/core/audit/record";
import { deleteAccount, isDeleted } from "./delete-account";

export const ownDataRouter = router({
  noteExport: memberProcedure
    .meta({ summary: "Records in the audit log that the caller is downloading their data", rate: "ownExport" })
    .input(z.object({ withFiles: z.boolean() }))
    .mutation(({ ctx, input }) =>
      audit(ctx.db, ctx, { action: "export.own_data", subjectId: ctx.viewer.memberId, details: input }),
    ),

  deleteAccount: sessionProcedure
    .meta({
      summary: "Deletes the caller's account, leaving an anonymous party in the ledger",
      errors: [
        "wrong_password",
        "attempt_expired",
        "last_admin",
        "successor_without_keys",
        "last_manager",
        "manager_without_keys",
      ],
    })
    .input(z.object({ confirmation: passwordProofSchema }))
    .mutation(({ ctx, input }) => deleteAccount(ctx, input.confirmation)),

  isDeleted: publicProcedure
    .meta({ summary: "Whether an account has been deleted, for a browser whose session ended with it" })
    .input(z.object({ memberId: idSchema }))
    .query(({ ctx, input }) => isDeleted(ctx, input.memberId)),
});
