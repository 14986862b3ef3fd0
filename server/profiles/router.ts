import { router } from "@/server/trpc";

export const profilesRouter = router({});
