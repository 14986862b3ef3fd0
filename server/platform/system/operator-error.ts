/** A fault that the operator can mend. Commands print its message as one line, with no stack, and exit with 1. */
export class OperatorError extends Error {
  override readonly name = "OperatorError";
}
