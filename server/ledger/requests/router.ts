import { router } from "@/server/trpc";

export const requestsRouter = router({});
