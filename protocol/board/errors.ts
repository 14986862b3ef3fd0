export const boardErrors = {
  end_date_passed: 400,
  too_many_replies: 409,
} as const;
