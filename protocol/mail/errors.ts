export const mailErrors = {} as const;
