import * as z from "zod";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { adminProcedure, memberProcedure, router } from "@/server/core/access/procedures";
import { searchSchema } from "@/server/core/members/names";
import { actingParties, actingProcedure } from "../acting";
import { findPayee, listAccounts, searchAccounts } from "./directory";
import { accountLimitsSchema, setLimits } from "./limits";
import { ownAccounts, totalsBefore } from "./own";

export const accountsRouter = router({
  mine: memberProcedure
    .meta({ summary: "The balances and limits of everyone that the caller can act for" })
    .query(({ ctx }) => ownAccounts(ctx)),
  totals: actingProcedure
    .meta({ summary: "An account's balance, and all that it had received, just before each instant" })
    .input(z.object({ accountId: idSchema.optional(), instants: z.array(z.iso.datetime()).max(limits.pageSize) }))
    .query(({ ctx, input }) => totalsBefore(ctx, input)),
  search: memberProcedure
    .meta({
      summary:
        "Accounts that can be paid, by their owner's name. `withPast` adds former ones that the caller dealt with",
    })
    .input(searchSchema.pick({ query: true, limit: true }).extend({ withPast: z.boolean().optional() }))
    .query(async ({ ctx, input: { withPast, ...input } }) => {
      const past = withPast && { knownTo: await actingParties(ctx), withDeactivated: ctx.viewer.role === "admin" };
      return searchAccounts(ctx.db, { ...input, ...past });
    }),
  payee: memberProcedure
    .meta({ summary: "The owner and name of an account that can be paid" })
    .input(z.object({ id: idSchema }))
    .query(({ ctx, input }) => findPayee(ctx.db, input.id)),
  list: adminProcedure
    .meta({ summary: "Every open account, with its balance and limits" })
    .input(searchSchema.pick({ query: true }).extend({ cursor: z.int32().min(0).nullish() }))
    .query(({ ctx, input }) => listAccounts(ctx.db, input)),
  setLimits: adminProcedure
    .meta({ summary: "Sets one account's floor and ceiling" })
    .input(accountLimitsSchema)
    .mutation(({ ctx, input }) => setLimits(ctx, input)),
});
