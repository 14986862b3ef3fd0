import type { Transaction } from "@/server/platform/db/client";
import type { Job } from "@/server/platform/jobs/job";
import type { Context } from "./context";
import type { Route } from "./route";
import type { SealedSource } from "./source";

/** What a feature plugs into the rest of the server, besides its router. */
export type Feature = {
  /** HTTP routes beside tRPC. */
  routes?: Route[];
  jobs?: Job[];
  /** Its sealed fields, for search, the member's download, sealing old plain records and the admin's counts. */
  sources?: SealedSource[];
  /** Runs in the transaction that creates members. */
  addMembers?: (tx: Transaction, memberIds: string[]) => Promise<void>;
  /** Runs in the transaction that deletes a member's account. May refuse by throwing. */
  eraseMember?: (tx: Transaction, ctx: Context, memberId: string) => Promise<void>;
};
