import { router } from "@/server/trpc";

export const importRouter = router({});
