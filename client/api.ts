import {
  createTRPCClientProxy,
  httpBatchLink,
  httpLink,
  isTRPCClientError,
  splitLink,
  TRPCUntypedClient,
  type TRPCClient,
  type TRPCRequestOptions,
} from "@trpc/client";
import { fromErrorReply } from "@/protocol/error-reply";
import { isAppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import type { AppRouter } from "@/server/router";
import { errorWithoutReply } from "./fetch-route";

/** A connection that died in a sleep never fails by itself, and would hold up the outbox for good. */
const answerWithinMs = 60_000;
const largeAnswerWithinMs = 10 * 60_000;

/** A character takes up to three bytes, so a full batch of such inputs still fits the body limit. */
const smallInputChars = limits.requestBodyBytes / limits.callsPerBatch / 4;

function toAppError(error: unknown) {
  if (!isTRPCClientError<AppRouter>(error)) return errorWithoutReply();
  if (isAppError(error.cause)) return error.cause;
  const response = error.meta?.response;
  return fromErrorReply(error.data) ?? errorWithoutReply(response instanceof Response ? response : undefined);
}

async function call(
  input: unknown,
  options: TRPCRequestOptions,
  send: (options: TRPCRequestOptions) => Promise<unknown>,
) {
  const { signal } = options;
  signal?.throwIfAborted();
  const small = JSON.stringify(input ?? null).length <= smallInputChars;
  const controller = new AbortController();
  const abort = () => controller.abort();
  const timer = setTimeout(abort, small ? answerWithinMs : largeAnswerWithinMs);
  signal?.addEventListener("abort", abort);
  try {
    return await send({ context: { small }, signal: controller.signal });
  } catch (error) {
    signal?.throwIfAborted();
    throw toAppError(error);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

/** A link cannot do this: tRPC wraps whatever a link throws in an error of its own. */
class AppErrorClient extends TRPCUntypedClient<AppRouter> {
  override query(path: string, input?: unknown, options: TRPCRequestOptions = {}) {
    return call(input, options, (prepared) => super.query(path, input, prepared));
  }

  override mutation(path: string, input?: unknown, options: TRPCRequestOptions = {}) {
    return call(input, options, (prepared) => super.mutation(path, input, prepared));
  }
}

/** Small queries made together share a request. All calls are POSTs, so that no input lands in a proxy's log. */
export function createApi(url: string, fetch: typeof globalThis.fetch): TRPCClient<AppRouter> {
  // tRPC would fail to parse a proxy's error page, and lose its status.
  const fetchJson: typeof fetch = async (input, init) => {
    const response = await fetch(input, init);
    if (response.headers.get("content-type")?.startsWith("application/json")) return response;
    await response.body?.cancel();
    throw errorWithoutReply(response);
  };
  const http = { url, fetch: fetchJson, methodOverride: "POST" } as const;
  const link = splitLink<AppRouter>({
    condition: ({ type, context }) => type === "query" && context.small === true,
    true: httpBatchLink({ ...http, maxItems: limits.callsPerBatch }),
    false: httpLink(http),
  });
  return createTRPCClientProxy<AppRouter>(new AppErrorClient({ links: [link] }));
}
