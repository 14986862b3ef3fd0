import * as z from "zod";

const minute = 60;
const hour = 60 * minute;

export const defaultRateLimits = {
  signIn: { count: 5, windowSeconds: 15 * minute },
  signInAccount: { count: 30, windowSeconds: 15 * minute },
  signInAddress: { count: 100, windowSeconds: 15 * minute },
  secondFactor: { count: 5, windowSeconds: 15 * minute },
  signUp: { count: 10, windowSeconds: hour },
  reset: { count: 3, windowSeconds: hour },
  resetAddress: { count: 20, windowSeconds: hour },
  tokenCheck: { count: 60, windowSeconds: 15 * minute },
  mail: { count: 20, windowSeconds: hour },
  refusalAudit: { count: 60, windowSeconds: hour },
  /** These three count KiB of log, not calls. */
  ownKeyring: { count: 40, windowSeconds: 24 * hour },
  sharedKeyring: { count: 512, windowSeconds: 24 * hour },
  allKeyrings: { count: 2048, windowSeconds: 24 * hour },
  post: { count: 60, windowSeconds: hour },
  publicChange: { count: 300, windowSeconds: hour },
  upload: { count: 2000, windowSeconds: hour },
  ownExport: { count: 10, windowSeconds: hour },
  failureReport: { count: 60, windowSeconds: hour },
  write: { count: 20_000, windowSeconds: 24 * hour },
  general: { count: 3000, windowSeconds: minute },
};

export type RateLimitName = keyof typeof defaultRateLimits;

const isName = (name: string): name is RateLimitName => Object.hasOwn(defaultRateLimits, name);

/** The default rules, with those replaced that a text such as `signUp=20/3600,reset=5/3600` names. */
export const rateLimitsSchema = z
  .string()
  .optional()
  .transform((text = "", check) => {
    const rules = { ...defaultRateLimits };
    for (const part of text.split(",").filter((part) => part.trim() !== "")) {
      const [, name = "", count, seconds] = /^(\w+)=([1-9]\d{0,8})\/([1-9]\d{0,6})$/.exec(part.trim()) ?? [];
      if (isName(name)) rules[name] = { count: Number(count), windowSeconds: Number(seconds) };
      else check.addIssue(`"${part}" is not NAME=COUNT/SECONDS, with NAME one of ${Object.keys(rules).join(", ")}`);
    }
    return rules;
  });
