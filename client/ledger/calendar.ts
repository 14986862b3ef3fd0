/** Days and months as they fall in a member's time zone. */

const DAY_MS = 86_400_000;
const MINUTE_MS = 60_000;

/** Writes instants as "2026-12-21 14:05", which sorts, and which spreadsheets read in every language. */
export function wallClock(timeZone: string): (instant: Date) => string {
  const format = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" });
  return (instant) => format.format(instant);
}

/** The first instant of a day ("2026-12-21"), found by halving, since a day may start at 01:00 or last 25 hours. */
export function startOfDay(day: string, timeZone: string, daysLater = 0): string {
  const clock = wallClock(timeZone);
  const midnightUtc = Date.parse(`${day}T00:00:00Z`) + daysLater * DAY_MS;
  const wanted = new Date(midnightUtc).toISOString().slice(0, 10);
  let [earlier, later] = [(midnightUtc - DAY_MS) / MINUTE_MS, (midnightUtc + DAY_MS) / MINUTE_MS];
  while (later - earlier > 1) {
    const middle = Math.floor((earlier + later) / 2);
    if (clock(new Date(middle * MINUTE_MS)) < wanted) earlier = middle;
    else later = middle;
  }
  return new Date(later * MINUTE_MS).toISOString();
}

/** The starts of the last `count` months, this one included, and then that of the next. */
export function monthStarts(now: Date, timeZone: string, count: number): string[] {
  const [year = 0, month = 0] = wallClock(timeZone)(now).split("-").map(Number);
  return Array.from({ length: count + 1 }, (_, index) =>
    startOfDay(new Date(Date.UTC(year, month - count + index)).toISOString().slice(0, 10), timeZone),
  );
}
