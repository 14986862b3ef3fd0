/** Days and months in the community's time zone. PostgreSQL's own list of zones may differ, so it is given instants. */
import { dayStart } from "@/protocol/day-start";

/** As `YYYY-MM-DD`. */
export function dayOf(instant: Date, timeZone: string): string {
  const format = new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  const parts = new Map(format.formatToParts(instant).map(({ type, value }) => [type, value]));
  return `${parts.get("year")?.padStart(4, "0")}-${parts.get("month")}-${parts.get("day")}`;
}

/** Each month from the one of `first` to the one of `last`, as `YYYY-MM` with its first instant. */
export function monthsBetween(first: Date, last: Date, timeZone: string) {
  const lastMonth = dayOf(last, timeZone).slice(0, 7);
  const months = [];
  for (const date = new Date(dayOf(first, timeZone).slice(0, 7)); ; date.setUTCMonth(date.getUTCMonth() + 1)) {
    const month = date.toISOString().slice(0, 7);
    months.push({ month, start: dayStart(`${month}-01`, timeZone) });
    if (month >= lastMonth) return months;
  }
}
