import { router } from "@/server/trpc";

export const vaultRouter = router({});
