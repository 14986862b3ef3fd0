import * as z from "zod";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { memberProcedure, router } from "../access/procedures";
import { namesOf, searchMembers, searchSchema } from "./names";

export const membersRouter = router({
  search: memberProcedure
    .meta({ summary: "Active and invited members by name, ignoring case and accents" })
    .input(searchSchema)
    .query(({ ctx, input }) => searchMembers(ctx, input)),

  names: memberProcedure
    .meta({ summary: "Members' names by id; null for a deleted member" })
    .input(z.object({ ids: z.array(idSchema).max(limits.largestPageSize) }))
    .query(({ ctx, input }) => namesOf(ctx.db, input.ids)),
});
