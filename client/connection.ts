import {
  createTRPCClientProxy,
  httpBatchLink,
  httpLink,
  isTRPCClientError,
  splitLink,
  type TRPCClient,
  type TRPCRequestOptions,
  TRPCUntypedClient,
} from "@trpc/client";
import { fromErrorReply } from "@/protocol/error-reply";
import { AppError, isAppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import type { AppRouter } from "@/server/router";
import type { DeviceStorage } from "./device/storage";

/** How one device reaches one server. In Node, `fetch` must keep cookies. */
export type Connection = {
  baseUrl: string;
  fetch: typeof fetch;
  storage: DeviceStorage;
  /** Every call rejects with an `AppError`: `offline` if no answer came, in which case it may still have been done. */
  api: TRPCClient<AppRouter>;
};

export function createConnection(options: Omit<Connection, "api">): Connection {
  const { fetch: send, storage } = options;
  const baseUrl = options.baseUrl.replace(/\/$/, "");
  // A browser's fetch throws when it is called as another object's method.
  const fetch: Connection["fetch"] = (input, init) => send(input, init);
  return { baseUrl, fetch, storage, api: createApi(`${baseUrl}/api/trpc`, fetch) };
}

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
function createApi(url: string, fetch: typeof globalThis.fetch): TRPCClient<AppRouter> {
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

/** What it means when our server's own error did not arrive: nothing came, it broke off, or a proxy answered. */
function errorWithoutReply(response?: Response): AppError {
  if (!response || response.ok) return new AppError("offline");
  return new AppError(response.status === 413 ? "too_large" : "unavailable");
}

/**
 * Calls an HTTP route beside tRPC, and returns its successful response.
 * @throws AppError as `api` does, or the signal's reason if the caller aborted
 */
export async function fetchRoute(
  connection: { baseUrl: string; fetch: typeof fetch },
  path: string,
  init?: RequestInit,
): Promise<Response> {
  const response = await connection.fetch(connection.baseUrl + path, init).catch(() => {
    init?.signal?.throwIfAborted();
    throw errorWithoutReply();
  });
  if (response.ok) return response;
  const problem: unknown = await response.json().catch(() => null);
  throw fromErrorReply(problem) ?? errorWithoutReply(response);
}
