import { router } from "@/server/trpc";

export const atRestRouter = router({});
