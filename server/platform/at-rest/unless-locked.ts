import { isAppError } from "@/protocol/errors";

/** Reads personal data from rows for a screen that shows "locked" instead of failing. */
export function unlessLocked<Value>(read: () => Value): { locked: false; value: Value } | { locked: true } {
  try {
    return { locked: false, value: read() };
  } catch (error) {
    if (isAppError(error, "server_locked")) return { locked: true };
    throw error;
  }
}
