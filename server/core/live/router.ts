import * as z from "zod";
import { AppError } from "@/protocol/errors";
import { idSchema } from "@/protocol/party";
import { router, sessionProcedure } from "../access/procedures";

export const liveRouter = router({
  stream: sessionProcedure
    .meta({ summary: "Live events for the signed-in member" })
    .input(z.object({ memberId: idSchema }))
    .subscription(({ ctx, input, signal }) => {
      // A tab left open may find that the browser's cookie now belongs to someone else.
      if (input.memberId !== ctx.viewer.memberId) throw new AppError("signed_out");
      return ctx.hub.open({ ...ctx.viewer, approved: ctx.viewer.status === "active" }, signal);
    }),
});
