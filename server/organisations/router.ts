import { router } from "@/server/trpc";

export const organisationsRouter = router({});
