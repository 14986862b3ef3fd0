import { expect, test } from "vitest";
import { dayStart, monthNumber, monthsBetween } from "./calendar";

test.each([
  ["2026-03-29", "Europe/Amsterdam", 0, "2026-03-28T23:00:00.000Z"],
  ["2026-03-29", "Europe/Amsterdam", 1, "2026-03-29T22:00:00.000Z"],
  ["2026-01-01", "Asia/Kathmandu", 0, "2025-12-31T18:15:00.000Z"],
  ["2026-01-01", "Pacific/Kiritimati", 0, "2025-12-31T10:00:00.000Z"],
  // The clocks skipped this midnight.
  ["2018-11-04", "America/Sao_Paulo", 0, "2018-11-04T03:00:00.000Z"],
])("%s in %s, %i days on, starts at %s", (day, timeZone, daysLater, instant) => {
  expect(dayStart(day, timeZone, daysLater).toISOString()).toBe(instant);
});

test("months follow the member's calendar, not the server's", () => {
  const january = monthNumber(new Date("2026-12-31T23:30:00Z"), "Europe/Amsterdam");
  expect(monthsBetween(january - 1, january + 1, "Europe/Amsterdam")).toEqual([
    { month: "2026-12", start: new Date("2026-11-30T23:00Z") },
    { month: "2027-01", start: new Date("2026-12-31T23:00Z") },
    { month: "2027-02", start: new Date("2027-01-31T23:00Z") },
  ]);
});
