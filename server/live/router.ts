import { router } from "@/server/trpc";

export const liveRouter = router({});
