import { adminErrors } from "./admin/errors";
import { authErrors } from "./auth/errors";
import { boardErrors } from "./board/errors";
import { chatErrors } from "./chat/errors";
import { filesErrors } from "./files/errors";
import { ledgerErrors } from "./ledger/errors";
import { mailErrors } from "./mail/errors";

/** The one error vocabulary, from database to toast: each stable code with its HTTP status. */
export const errorStatuses = {
  invalid_input: 400,
  malformed: 400,
  signed_out: 401,
  forbidden: 403,
  cross_origin: 403,
  not_found: 404,
  method_not_allowed: 405,
  conflict: 409,
  /** The record id is already used for different content. */
  id_reused: 409,
  too_large: 413,
  /** The master key has not been given, so personal data can be neither read nor written. */
  server_locked: 423,
  rate_limited: 429,
  internal: 500,
  /** Raised by the client: no answer came. */
  offline: 503,
  unavailable: 503,
  disk_full: 507,

  /** A signature, commitment, context or log rule does not hold. Deliberately says no more. */
  verification_failed: 400,
  /** The log has grown, or the keyring was replaced, since the client read it. */
  keyring_moved: 409,
  /** The envelope is not sealed under the current log head, generation and author keys. */
  stale_generation: 409,
  /** The envelope's revision does not follow the stored one. */
  revision_conflict: 409,
  encryption_required: 403,
  /** Someone who has left still reads this plain record. They could open it if it were sealed at `details.head`, if given. */
  leavers_would_lose: 409,
  /** Raised by the client: `details.subject` was reset, and the member has not accepted that yet. */
  keys_changed: 409,
  /** Raised by the client: a log is shorter than, or differs from, what this member has seen. */
  log_rolled_back: 409,
  /** Raised by the client: another holder has yet to grant to this member. */
  waiting_for_access: 403,
  /** Raised by the client: nothing can be wrapped for the public key of `details.subject`. */
  invalid_keys: 409,
  too_many_holders: 400,

  ...authErrors,
  ...adminErrors,
  ...boardErrors,
  ...chatErrors,
  ...filesErrors,
  ...ledgerErrors,
  ...mailErrors,
} as const satisfies Record<string, number>;

export type ErrorCode = keyof typeof errorStatuses;

/** Values for the error's sentence. They reach the caller, so they hold nothing that the caller may not know. */
export type ErrorDetails = Record<string, string | number>;

/** By the input's dotted path: what is wrong with that field. */
export type FieldErrors = Record<string, string>;

export class AppError extends Error {
  override readonly name = "AppError";
  /** Set by the client on errors that the server sent. */
  requestId?: string;

  constructor(
    readonly code: ErrorCode,
    readonly details: ErrorDetails = {},
    readonly fields: FieldErrors = {},
  ) {
    super(code);
  }
}

/** Whether this is an AppError and, if codes are given, has one of them. */
export function isAppError(error: unknown, ...codes: ErrorCode[]): error is AppError {
  return error instanceof AppError && (codes.length === 0 || codes.includes(error.code));
}
