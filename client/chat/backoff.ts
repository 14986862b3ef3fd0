import { isAppError } from "@/protocol/errors";

const firstWaitMs = 250;
const longestWaitMs = 10_000;

/** Whether trying again unchanged may succeed. What is no AppError is most likely code that failed to load. */
export function isPassing(error: unknown): boolean {
  return (
    !isAppError(error) ||
    isAppError(error, "offline", "unavailable", "internal", "rate_limited", "disk_full") ||
    isAppError(error, "stale_generation", "keyring_moved", "conflict")
  );
}

/** Runs `work` again after a wait that grows with each failure. */
export function createBackoff(work: () => void) {
  let waitMs = firstWaitMs;
  let timer: ReturnType<typeof setTimeout> | undefined;
  return {
    schedule() {
      if (timer !== undefined) return;
      timer = setTimeout(
        () => {
          timer = undefined;
          work();
        },
        waitMs * (1 + Math.random() / 2),
      );
      waitMs = Math.min(2 * waitMs, longestWaitMs);
    },
    reset() {
      clearTimeout(timer);
      timer = undefined;
      waitMs = firstWaitMs;
    },
  };
}
