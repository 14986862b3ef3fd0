import { router } from "@/server/trpc";

export const communityRouter = router({});
