import { defaultRateLimits } from "../server/rate-limits/rules";

/** A value for `RATE_LIMITS` that no test meets. */
export const generousRateLimits = Object.keys(defaultRateLimits)
  .map((name) => `${name}=1000000/60`)
  .join(",");
