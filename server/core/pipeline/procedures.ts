import { nodeHTTPRequestHandler } from "@trpc/server/adapters/node-http";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { refuseLongBody } from "@/server/platform/http/body";
import { refuseSprawlingJson } from "@/server/platform/http/input";
import type { declaredProcedures } from "./declared-procedures";
import { serveSubscription } from "./event-stream";
import { identify, noteFailure, receive, type Exchange } from "./exchange";

export const trpcPrefix = "/api/trpc/";

type Procedures = Map<string, ReturnType<typeof declaredProcedures>[number]>;

/** Checks every limit that tRPC does not, then hands the call to it. */
export async function serveProcedures(exchange: Exchange, url: URL, procedures: Procedures): Promise<void> {
  const { ctx, request, response } = exchange;
  const path = url.pathname.slice(trpcPrefix.length);
  const isBatch = url.searchParams.get("batch") === "1";
  const calls = (isBatch ? path.split(/,|%2C/i) : [path]).map((name) => procedures.get(name));
  if (calls.length > limits.callsPerBatch) throw new AppError("too_large", { limitCalls: limits.callsPerBatch });

  exchange.route = calls.map((call) => call?.path ?? "unknown").join(",");
  if (calls.length > 1) exchange.routeGroup = "batch";
  if (calls[0]?.type === "subscription") exchange.kind = "stream";

  const isPost = request.method === "POST";
  if (!isPost && request.method !== "GET") {
    response.setHeader("allow", "GET, POST");
    throw new AppError("method_not_allowed");
  }
  if (isPost && !/^application\/json\s*(;|$)/i.test(request.headers["content-type"] ?? "")) {
    throw new AppError("malformed", { expected: "application/json" });
  }
  const isLarge = calls.every((call) => call?.largeBody);
  const limitBytes = isLarge ? limits.largeRequestBodyBytes : limits.requestBodyBytes;
  refuseLongBody(request, limitBytes);

  await identify(exchange, calls.length);
  // A stranger must not make the server hold megabytes for a call that will be refused anyway.
  if (isLarge && !ctx.viewer && calls.every((call) => call?.access !== "public")) throw new AppError("signed_out");

  // A stream stays open, and has a limit of its own.
  const isStream = exchange.kind === "stream" && !isBatch && !isPost;
  const body = isStream ? "" : (await receive(exchange, limitBytes)).toString();
  const input = isPost ? body : (url.searchParams.get("input") ?? "");
  refuseSprawlingJson(input, isBatch ? 1 : 0);

  if (isStream) return serveSubscription(exchange, path, input);
  await nodeHTTPRequestHandler({
    router: ctx.router,
    path,
    req: Object.assign(request, { body: input }),
    res: response,
    allowMethodOverride: true,
    maxBatchSize: limits.callsPerBatch,
    createContext: () => ctx,
    onError: ({ error }) => void noteFailure(exchange, error),
  });
}
