/** The error that is meant for the operator, and reading what was thrown, which may be anything. */
import { isAppError } from "@/protocol/errors";

/** A fault that the operator can mend. Commands print its message as one line, with no stack, and exit with 1. */
export class OperatorError extends Error {
  override readonly name = "OperatorError";
}

/** Whether this is an error of the operating system or of PostgreSQL with one of these codes. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** What a parser or a check gives, or null if it refuses with an AppError. */
export function unlessRefused<Result>(work: () => Result): Result | null {
  try {
    return work();
  } catch (error) {
    if (isAppError(error)) return null;
    throw error;
  }
}
