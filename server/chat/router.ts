import { router } from "@/server/trpc";

export const chatRouter = router({});
