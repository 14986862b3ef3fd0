const hourMs = 3_600_000;
/** Every zone's offset is a whole number of these. */
const stepMs = hourMs / 4;

/** The first instant, in a time zone, of the day `YYYY-MM-DD` or of one so many days later. */
export function dayStart(day: string, timeZone: string | undefined, daysLater = 0): Date {
  const utcMs = Date.parse(day) + daysLater * 24 * hourMs;
  const dayOfMonth = new Intl.DateTimeFormat("en", { timeZone, day: "numeric" });
  const wanted = String(new Date(utcMs).getUTCDate());
  // Searching also finds the start of a day whose midnight the clocks skip.
  for (let atMs = utcMs - 15 * hourMs; atMs < utcMs + 13 * hourMs; atMs += stepMs) {
    if (dayOfMonth.format(atMs) === wanted) return new Date(atMs);
  }
  return new Date(utcMs);
}
