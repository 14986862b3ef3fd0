import { defaultRateLimits } from "../server/platform/settings/rate-limits";

/** A value for `RATE_LIMITS` that no test meets. */
export const generousRateLimits = Object.keys(defaultRateLimits)
  .map((name) => `${name}=1000000/60`)
  .join(",");
