import { router } from "@/server/trpc";

export const accountsRouter = router({});
