import * as z from "zod";
import { keyringChangeSchema } from "@/protocol/keyrings/wire";
import { idSchema } from "@/protocol/party";
import { envelopeSchema } from "@/protocol/sealed/envelope";
import { memberProcedure, router } from "@/server/core/access/procedures";
import { describeGroup } from "./details";
import { changeGroup, createGroup } from "./roster";

const logChange = z.object({ conversationId: idSchema, change: keyringChangeSchema });
const refusals = ["not_found", "cannot_be_added", "too_many_holders", "keyring_moved", "verification_failed"] as const;

export const groupsRouter = router({
  create: memberProcedure
    .meta({
      summary: "Starts a group with the first entry of its log",
      errors: [...refusals, "id_reused"],
      largeBody: true,
      rate: "publicChange",
    })
    .input(logChange)
    .mutation(({ ctx, input }) => createGroup(ctx, input)),
  change: memberProcedure
    .meta({
      summary: "Adds, removes or promotes participants, or changes the group's rules",
      errors: [...refusals, "left_group", "hand_over_first"],
      largeBody: true,
    })
    .input(logChange)
    .mutation(({ ctx, input }) => changeGroup(ctx, input)),
  describe: memberProcedure
    .meta({
      summary: "Stores a group's sealed name and description",
      errors: ["not_found", "left_group", "forbidden", "stale_generation", "revision_conflict"],
    })
    .input(z.object({ conversationId: idSchema, field: z.enum(["details", "introduction"]), envelope: envelopeSchema }))
    .mutation(({ ctx, input }) => describeGroup(ctx, input)),
});
