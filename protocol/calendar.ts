/** Days and months as they fall in a time zone. PostgreSQL's own list of zones may differ, so it is given instants. */
import { DAY_MS, MINUTE_MS } from "./durations";

/** Writes instants as "2026-12-21 14:05", which sorts, and which spreadsheets read in every language. */
export function wallClock(timeZone: string | undefined): (instant: Date) => string {
  const format = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" });
  return (instant) => format.format(instant).padStart("YYYY-MM-DD hh:mm".length, "0");
}

/** As "2026-12-21". */
export const dayOf = (instant: Date, timeZone: string) => wallClock(timeZone)(instant).slice(0, 10);

/** The first instant of a day, or of one so many days later. Found by halving: a day may start at 01:00. */
export function dayStart(day: string, timeZone: string | undefined, daysLater = 0): Date {
  const clock = wallClock(timeZone);
  const midnightUtc = Date.parse(day) + daysLater * DAY_MS;
  const wanted = new Date(midnightUtc).toISOString().slice(0, 10);
  let [earlier, later] = [(midnightUtc - DAY_MS) / MINUTE_MS, (midnightUtc + DAY_MS) / MINUTE_MS];
  while (later - earlier > 1) {
    const middle = Math.floor((earlier + later) / 2);
    if (clock(new Date(middle * MINUTE_MS)) < wanted) earlier = middle;
    else later = middle;
  }
  return new Date(later * MINUTE_MS);
}

/** The month that an instant falls in, counted from the year 0, so that months can be added and compared. */
export function monthNumber(instant: Date, timeZone: string): number {
  const [year = 0, month = 1] = dayOf(instant, timeZone).split("-").map(Number);
  return year * 12 + month - 1;
}

/** Each month between two month numbers, both included, as "2026-12" with its first instant. */
export function monthsBetween(first: number, last: number, timeZone: string) {
  return Array.from({ length: last - first + 1 }, (_, index) => {
    const month = new Date(new Date(0).setUTCFullYear(0, first + index)).toISOString().slice(0, 7);
    return { month, start: dayStart(`${month}-01`, timeZone) };
  });
}
