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
