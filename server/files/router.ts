import { router } from "@/server/trpc";

export const filesRouter = router({});
