export const mailErrors = {
  /** DNS says that the address's domain does not exist or takes no mail. */
  email_domain_refused: 400,
  /** The saved password is never sent to another server, nor with less protection. */
  mail_password_needed: 400,
  mail_off: 409,
  mail_unreachable: 502,
  mail_insecure: 502,
  mail_sign_in_refused: 502,
  mail_rejected: 502,
} as const;
