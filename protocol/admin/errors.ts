export const adminErrors = {
  last_admin: 409,
  /** No other admin holds the staff keys yet, so stepping down would leave nobody to pass them on. */
  successor_without_keys: 409,
  /** The member is not, or is no longer, in the state that this step starts from. */
  member_status_changed: 409,
  /** The keyring changes do not give the member exactly the places that the role calls for. */
  staff_keys_mismatch: 400,
  own_deactivation: 400,
} as const;
