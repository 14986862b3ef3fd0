import { router } from "@/server/trpc";

export const groupsRouter = router({});
