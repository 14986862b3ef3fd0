import * as z from "zod";
import { idSchema } from "@/protocol/party";
import { memberProcedure, router } from "@/server/core/access/procedures";
import { actingProcedure } from "../acting";
import { countWaiting, listRequests, listRequestsSchema, readRequest } from "./read";
import { closeRequest, createRequest, newRequestSchema } from "./write";

export const requestsRouter = router({
  create: actingProcedure
    .meta({
      summary: "Asks to be paid",
      errors: [
        "same_account",
        "account_closed",
        "too_many_requests_open",
        "not_deliverable",
        "id_reused",
        "stale_generation",
        "verification_failed",
        "encryption_required",
      ],
    })
    .input(z.object({ request: newRequestSchema }))
    .mutation(({ ctx, input }) => createRequest(ctx, input.request)),
  close: actingProcedure
    .meta({ summary: "Declines a request, or cancels one's own", errors: ["request_closed"] })
    .input(z.object({ id: idSchema }))
    .mutation(({ ctx, input }) => closeRequest(ctx, input.id)),
  list: actingProcedure
    .meta({ summary: "Requests made and received, newest first" })
    .input(listRequestsSchema)
    .query(({ ctx, input }) => listRequests(ctx, input)),
  waiting: actingProcedure.meta({ summary: "How many requests await an answer" }).query(({ ctx }) => countWaiting(ctx)),
  get: memberProcedure
    .meta({ summary: "One request" })
    .input(z.object({ id: idSchema }))
    .query(({ ctx, input }) => readRequest(ctx, input.id)),
});
