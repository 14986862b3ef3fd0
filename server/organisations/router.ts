import * as z from "zod";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { searchSchema } from "../members/search";
import { memberProcedure, router } from "../trpc";
import { organisationNames } from "./names";
import { searchOrganisations } from "./search";

export const organisationsRouter = router({
  names: memberProcedure
    .meta({ summary: "Organisations' names, by id" })
    .input(z.object({ ids: z.array(idSchema).max(limits.largestPageSize) }))
    .query(({ ctx, input }) => organisationNames(ctx.db, input.ids)),
  search: memberProcedure
    .meta({ summary: "Open organisations, by name" })
    .input(searchSchema.pick({ query: true, limit: true }))
    .query(({ ctx, input }) => searchOrganisations(ctx.db, input)),
});
