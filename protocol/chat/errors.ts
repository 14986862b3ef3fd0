export const chatErrors = {
  /** The other side has blocked the sender, or no longer has an account. Deliberately does not say which. */
  not_deliverable: 403,
  blocked_by_you: 403,
  left_group: 403,
  cannot_be_added: 403,
  hand_over_first: 409,
  /** Raised by the client. */
  outbox_full: 409,
} as const;
