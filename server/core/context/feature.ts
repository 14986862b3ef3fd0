import type { IncomingMessage, ServerResponse } from "node:http";
import type { Transaction } from "@/server/platform/db/client";
import type { Job } from "@/server/platform/jobs/job";
import type { Access, Context, MemberContext } from "./context";
import type { SealedSource } from "./source";

/** What a feature plugs into the rest of the server, besides its router. */
export type Feature = {
  /** HTTP routes beside tRPC. */
  routes?: Route[];
  jobs?: Job<Context>[];
  /** Its sealed fields, for search, the member's download, sealing old plain records and the admin's counts. */
  sources?: SealedSource[];
  /** Runs in the transaction that creates members. */
  addMembers?: (tx: Transaction, memberIds: string[]) => Promise<void>;
  /** Runs in the transaction that deletes a member's account. May refuse by throwing. */
  eraseMember?: (tx: Transaction, ctx: Context, memberId: string) => Promise<void>;
};

export const defineJob = <Data = void>(job: Job<Context, Data>) => job;

export type RouteCall<Ctx extends Context = MemberContext> = {
  ctx: Ctx;
  /** The path's `:name` parts, decoded. Check them with `parseInput`. */
  params: Record<string, string>;
  url: URL;
  /** Read whole before the handler runs. */
  body: Buffer<ArrayBuffer>;
  /** Waits until the caller may have so many bytes of an answer in memory. Call it before loading them. */
  holdBytes: (bytes: number) => Promise<void>;
  request: IncomingMessage;
  response: ServerResponse;
};

/** An HTTP route beside tRPC. What its handler throws is answered as problem details. */
export type Route = {
  method: "GET" | "POST" | "PUT" | "DELETE";
  /** Under `/api/`. `:name` matches one part. */
  path: string;
  /** None by default. A body must state its length. */
  bodyLimitBytes?: number;
} & (
  | { access: "public"; handle(call: RouteCall<Context>): Promise<void> }
  | { access: Exclude<Access, "public">; handle(call: RouteCall): Promise<void> }
);
