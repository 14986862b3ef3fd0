import * as z from "zod";
import { reversalReasons } from "@/protocol/ledger/payment";
import { idSchema } from "@/protocol/party";
import { adminProcedure, memberProcedure, router } from "@/server/core/access/procedures";
import { actingProcedure } from "../acting";
import { makePayments, makePaymentsSchema } from "./make";
import { exportPayments, listPayments, readPayment } from "./read";
import { reversePayment } from "./reverse";
import { ledgerPlaceSchema } from "./rows";
import { readStatement, statementSchema } from "./statement";

export const paymentsRouter = router({
  make: actingProcedure
    .meta({
      summary: "Makes one or more signed payments, all or nothing",
      largeBody: true,
      errors: [
        "floor_reached",
        "ceiling_reached",
        "same_account",
        "account_closed",
        "possible_duplicate",
        "already_corrected",
        "not_correctable",
        "request_closed",
        "id_reused",
        "stale_generation",
        "verification_failed",
        "encryption_required",
      ],
    })
    .input(makePaymentsSchema)
    .mutation(({ ctx, input }) => makePayments(ctx, input)),
  statement: actingProcedure
    .meta({ summary: "A page of an account's payments, with its running balance" })
    .input(statementSchema)
    .query(({ ctx, input }) => readStatement(ctx, input)),
  get: memberProcedure
    .meta({ summary: "One payment" })
    .input(z.object({ id: idSchema }))
    .query(({ ctx, input }) => readPayment(ctx, input.id)),
  list: adminProcedure
    .meta({ summary: "Everyone's payments, without descriptions" })
    .input(z.object({ accountId: idSchema.optional(), cursor: ledgerPlaceSchema.nullish() }))
    .query(({ ctx, input }) => listPayments(ctx, input)),
  export: adminProcedure
    .meta({ summary: "Everyone's payments, without descriptions, in large pages. Asking for the first is audited" })
    .input(z.object({ cursor: ledgerPlaceSchema.nullish() }))
    .mutation(({ ctx, input }) => exportPayments(ctx, input)),
  reverse: adminProcedure
    .meta({
      summary: "Undoes a payment with a linked opposite one",
      errors: ["already_corrected", "not_correctable", "account_closed"],
    })
    .input(z.object({ paymentId: idSchema, reason: z.enum(reversalReasons) }))
    .mutation(({ ctx, input }) => reversePayment(ctx, input)),
});
