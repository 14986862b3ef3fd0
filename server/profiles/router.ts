import { router, sessionProcedure } from "@/server/trpc";

export const profilesRouter = router({
  standing: sessionProcedure
    .meta({ summary: "Whether the caller has been approved yet" })
    .query(({ ctx }) => ({ status: ctx.viewer.status })),
});
