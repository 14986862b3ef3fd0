import { adminProcedure, router } from "../access/procedures";
import { changeSettings, describeSettings, settingsChangeSchema } from "./settings";

export const communityRouter = router({
  settings: adminProcedure
    .meta({ summary: "The community's name and settings, and what the environment overrides" })
    .query(({ ctx }) => describeSettings(ctx)),
  change: adminProcedure
    .meta({ summary: "Changes the settings that are named, and records each with its old and new value" })
    .input(settingsChangeSchema)
    .mutation(({ ctx, input }) => changeSettings(ctx, input)),
});
