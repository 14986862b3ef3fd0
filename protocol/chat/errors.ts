export const chatErrors = {
  /** The other side has blocked the sender, or no longer has an account. Deliberately does not say which. */
  not_deliverable: 403,
  blocked_by_you: 403,
  left_group: 403,
  cannot_be_added: 403,
  hand_over_first: 409,
  /** Raised by the client. */
  outbox_full: 409,
  /** Raised by the client: it was put in the outbox before the member's keys were replaced. */
  queued_under_old_keys: 409,
  /** Raised by the client: version 1 left a plain message in the outbox, and may have been refused it. */
  plain_unconfirmed: 409,
  /** Raised by the client: an upload was cut off by a reload, and the device has no copy of the file. */
  file_not_kept: 409,
} as const;
