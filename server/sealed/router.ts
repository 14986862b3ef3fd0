import { router } from "@/server/trpc";

export const sealedRouter = router({});
