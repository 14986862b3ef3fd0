import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { TRPCError } from "@trpc/server";
import { AppError, errorStatuses, type ErrorCode } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { readBody } from "@/server/platform/http/body";
import { clientAddress } from "@/server/platform/http/client-address";
import { toAppError } from "@/server/platform/http/errors";
import type { Allowance, InFlight } from "@/server/platform/http/in-flight";
import { addressKey } from "@/server/platform/rate-limits/limiter";
import { hasCode } from "@/server/platform/system/errors";
import type { Context, Services } from "../context/context";
import { findViewer } from "../credentials/viewer";

/** One request on its way through the pipeline. */
export type Exchange = {
  ctx: Context;
  request: IncomingMessage;
  response: ServerResponse;
  /** For the log. Never the raw URL, which may hold a token. */
  route: string;
  /** For metrics, where `route` can take too many values. */
  routeGroup?: string;
  /** A probe is logged only at debug level, and a stream is never slow. */
  kind?: "probe" | "stream";
  errorCodes: ErrorCode[];
  inFlight: InFlight;
  /** Aborts once the answer is out, or the caller has gone. */
  closed: AbortSignal;
  /** Each gives back room that the request holds. */
  held: (() => void)[];
};

const saneRequestId = /^[\w-]{8,64}$/;
const agentChars = 300;

/** Gives the request its id and context, and logs it when it ends. */
export function beginExchange(
  services: Services,
  inFlight: InFlight,
  request: IncomingMessage,
  response: ServerResponse,
): Exchange {
  const offeredId = request.headers["x-request-id"];
  const id = typeof offeredId === "string" && saneRequestId.test(offeredId) ? offeredId : randomUUID();
  const address = clientAddress(request, services.settings.trustProxy);
  const agent = request.headers["user-agent"]?.slice(0, agentChars) ?? null;
  const log = services.log.child({ requestId: id });
  const ctx = { ...services, request: { id, address, agent }, log, viewer: null };
  const closing = new AbortController();
  const exchange: Exchange = {
    ctx,
    request,
    response,
    route: "unknown",
    errorCodes: [],
    inFlight,
    closed: closing.signal,
    held: [],
  };

  const startedAt = performance.now();
  const writtenBefore = request.socket.bytesWritten;
  response.setHeader("x-request-id", id);
  response.once("close", () => {
    // With no reason given, each would cost a stack trace.
    closing.abort("closed");
    report(exchange, performance.now() - startedAt, request.socket.bytesWritten - writtenBefore);
  });
  return exchange;
}

function report(exchange: Exchange, durationMs: number, responseBytes: number) {
  const { ctx, request, response, route, kind, errorCodes } = exchange;
  // 499 is the customary mark for a client that left before the answer.
  const status = response.headersSent ? response.statusCode : 499;
  const slow = kind !== "stream" && durationMs > ctx.settings.slowRequestMs;
  const usualLevel = kind === "probe" ? "debug" : "info";
  ctx.log[slow ? "warn" : usualLevel](
    {
      method: request.method,
      route,
      status,
      durationMs: Math.round(durationMs),
      requestBytes: Number(request.headers["content-length"] ?? 0),
      responseBytes,
      memberId: ctx.viewer?.memberId,
      errors: errorCodes.length > 0 ? errorCodes : undefined,
      slow: slow || undefined,
    },
    "request",
  );
  if (kind !== "stream") ctx.metrics.observeRequest(exchange.routeGroup ?? route, status, durationMs);
}

const callerOf = (ctx: Context) => ctx.viewer?.memberId ?? addressKey(ctx);

/** Finds who is signed in, and counts their calls against the general rate limit. */
export async function identify({ ctx, request }: Exchange, calls = 1): Promise<void> {
  ctx.viewer = await findViewer(ctx, request.headers.cookie);
  await ctx.rateLimiter.consumeInSteps("general", callerOf(ctx), calls);
}

/** Resolves to whether it had to wait. */
async function hold({ ctx, response, closed, held }: Exchange, take: Allowance, amount: number): Promise<boolean> {
  // Pipelined behind another answer, this one would neither time out nor hear of the connection's end.
  if (!response.socket) throw new AppError("rate_limited", { retryAfterSeconds: 1 });
  const { giveBack, waited } = await take(callerOf(ctx), amount, closed);
  held.push(giveBack);
  return waited;
}

/** Waits until the caller may have so many more bytes in memory. @throws AppError `rate_limited` */
export async function holdBytes(exchange: Exchange, bytes: number): Promise<void> {
  const { smallBytes, strangersBytes, largeBytes } = exchange.inFlight;
  const membersBytes = bytes > limits.requestBodyBytes ? largeBytes : smallBytes;
  await hold(exchange, exchange.ctx.viewer?.status === "active" ? membersBytes : strangersBytes, bytes);
}

/**
 * Waits for the caller's turn and reads the body. The sender decides how long that takes, so unless the request was
 * whole from the start and met no queue, the viewer is identified again.
 * @throws AppError `rate_limited`, or as `readBody` does
 */
export async function receive(exchange: Exchange, limitBytes: number): Promise<Buffer<ArrayBuffer>> {
  const { ctx, request, inFlight } = exchange;
  const hadArrived = request.complete;
  const waited = await hold(exchange, inFlight.requests, 1);
  // What has arrived is in memory already, so waiting would save nothing.
  if (!request.complete) await holdBytes(exchange, Number(request.headers["content-length"] ?? limitBytes));
  const body = await readBody(request, limitBytes);
  if (waited || !hadArrived) ctx.viewer = await findViewer(ctx, request.headers.cookie);
  return body;
}

/** Call when the work has ended. A caller who hangs up early frees nothing that the work still uses. */
export function releaseWhenClosed({ closed, held }: Exchange): void {
  const release = () => held.splice(0).forEach((giveBack) => giveBack());
  if (closed.aborted) release();
  else closed.addEventListener("abort", release);
}

/** Logs and counts something thrown, and returns what the caller may be told. */
export function noteFailure({ ctx, response, errorCodes }: Exchange, thrown: unknown): AppError {
  const error = toAppError(thrown);
  // A cancelled download is no fault of the server's.
  if (hasCode(thrown, "ERR_STREAM_PREMATURE_CLOSE") && response.destroyed) return error;
  const cause = thrown instanceof TRPCError ? (thrown.cause ?? thrown) : thrown;
  errorCodes.push(error.code);
  ctx.metrics.countError(error.code);
  if (errorStatuses[error.code] >= 500)
    ctx.log[error.code === "unavailable" ? "warn" : "error"]({ err: cause }, error.code);
  const retryAfterSeconds = error.code === "unavailable" ? 5 : error.details.retryAfterSeconds;
  if (retryAfterSeconds !== undefined && !response.headersSent) response.setHeader("retry-after", retryAfterSeconds);
  return error;
}
