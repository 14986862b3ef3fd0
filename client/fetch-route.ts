import { fromErrorReply } from "@/protocol/error-reply";
import { AppError } from "@/protocol/errors";

/** What it means when our server's own error did not arrive: nothing came, it broke off, or a proxy answered. */
export function errorWithoutReply(response?: Response): AppError {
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
