export const boardErrors = {} as const;
