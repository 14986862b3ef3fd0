export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** In the past, if `ms` is negative. */
export const fromNow = (ms: number) => new Date(Date.now() + ms);

/** Such as "15 minutes". Rounded up, so that whoever waits that long is not refused again. */
export function showWait(seconds: number, locale: string): string {
  const ms = seconds * 1000;
  const [unit, unitMs] =
    ms < MINUTE_MS ? ["second", 1000] : ms <= 2 * HOUR_MS ? ["minute", MINUTE_MS] : ["hour", HOUR_MS];
  return new Intl.NumberFormat(locale, { style: "unit", unit, unitDisplay: "long" }).format(Math.ceil(ms / unitMs));
}
