export const ledgerErrors = {
  /** The payer's floor. `details.mostMinutes` is the most that can be paid, and `details.most` the same as H:MM. */
  floor_reached: 409,
  /** The receiver's ceiling, with the same details and the receiver's `name`. */
  ceiling_reached: 409,
  same_account: 400,
  /** The same amount went the same way after `details.since`. */
  possible_duplicate: 409,
  already_corrected: 409,
  not_correctable: 409,
  request_closed: 409,
  too_many_requests_open: 409,
  account_closed: 409,
  account_not_empty: 409,
  too_many_accounts: 409,
  organisation_name_taken: 409,
  too_many_organisations: 409,
  organisation_full: 409,
  last_manager: 409,
  manager_without_keys: 409,
} as const;
