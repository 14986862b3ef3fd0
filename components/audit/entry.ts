import type { inferRouterOutputs } from "@trpc/server";
import type { AppRouter } from "@/server/router";

type Page = inferRouterOutputs<AppRouter>["audit"]["list"];

export type AuditEntry = Page["entries"][number];

/** The members, organisations and accounts that entries mention, by id. */
export type Names = Page["named"];
