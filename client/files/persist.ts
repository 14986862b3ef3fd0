import { isAppError } from "@/protocol/errors";

/** A long transfer should outlive a lift ride or a server's restart, but not hang for ever. */
const WAITS_MS = [250, 1000, 2000, 4000, 8000];

function wait(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener("abort", end);
  });
}

/** Repeats a request that is safe to repeat while the server cannot be reached, and waits out the rate limit. */
export async function persist<Result>(request: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
  for (let attempt = 0; ; attempt++) {
    signal?.throwIfAborted();
    try {
      return await request();
    } catch (error) {
      const waitMs = WAITS_MS[attempt];
      if (waitMs === undefined || !isAppError(error, "offline", "unavailable", "rate_limited")) throw error;
      await wait(Math.max(waitMs, Number(error.details.retryAfterSeconds ?? 0) * 1000), signal);
    }
  }
}

export type TransferOptions = { signal?: AbortSignal; onProgress?: (doneBytes: number) => void };
