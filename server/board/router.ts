import { router } from "@/server/trpc";

export const boardRouter = router({});
