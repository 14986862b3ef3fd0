/** The parts of the admin's member list. */
export const memberViews = [
  "all",
  "awaitingApproval",
  "invited",
  "staff",
  "deactivated",
  "recoveryUnsaved",
  "assisted",
] as const;
export type MemberView = (typeof memberViews)[number];
