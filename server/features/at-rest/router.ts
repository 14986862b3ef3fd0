import * as z from "zod";
import { base64Schema } from "@/protocol/bytes";
import { adminProcedure, publicProcedure, router } from "@/server/core/access/procedures";
import { unlockServer } from "./unlock";

export const atRestRouter = router({
  status: adminProcedure
    .meta({ summary: "Whether personal data is locked on this node" })
    .query(({ ctx }) => ({ locked: ctx.masterKey.locked })),
  unlock: publicProcedure
    .meta({ summary: "Takes the message that `quiet-hours unlock` makes with the app secret", errors: ["forbidden"] })
    .input(z.object({ message: base64Schema(256) }))
    .mutation(({ ctx, input }) => unlockServer(ctx, input)),
});
