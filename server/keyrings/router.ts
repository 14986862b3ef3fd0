import { router } from "@/server/trpc";

export const keyringsRouter = router({});
