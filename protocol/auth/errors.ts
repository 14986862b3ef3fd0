export const authErrors = {
  /** A wrong password and an unknown email look the same. */
  sign_in_failed: 400,
  wrong_password: 400,
  wrong_recovery_key: 400,
  /** Raised by the client: the recovery key's checksum does not fit. */
  recovery_key_mistyped: 400,
  /** Raised by the client. */
  password_too_short: 400,
  /** Raised by the client. */
  password_too_long: 400,
  second_factor_required: 400,
  wrong_code: 400,
  email_taken: 409,
  /** A set-up, invitation or reset link that is unknown, used or expired. */
  link_invalid: 400,
  /** Too long passed between two steps, or the password or keys changed in between. */
  attempt_expired: 409,
  invitation_required: 403,
  not_set_up: 403,
  account_deactivated: 403,
  assisted_custody_refused: 403,
  assisted_custody_required: 403,
  /** The vault was written since the client read it. */
  vault_moved: 409,
  /** The server holds no key for this member, so a reset link can only start afresh. */
  nothing_to_restore: 409,
  /** Raised by the client: the code that handles passwords did not load. */
  script_failed: 503,
} as const;
