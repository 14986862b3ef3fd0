export const adminErrors = {} as const;
