import { router } from "@/server/trpc";

export const paymentsRouter = router({});
