import { expect, test } from "vitest";
import { dayStart } from "./day-start";

test.each([
  ["2026-06-01", "UTC", 0, "2026-06-01T00:00:00.000Z"],
  ["2026-03-29", "Europe/Amsterdam", 0, "2026-03-28T23:00:00.000Z"],
  ["2026-03-29", "Europe/Amsterdam", 1, "2026-03-29T22:00:00.000Z"],
  ["2026-12-31", "Asia/Kathmandu", 1, "2026-12-31T18:15:00.000Z"],
  ["2026-06-01", "Pacific/Kiritimati", 0, "2026-05-31T10:00:00.000Z"],
  ["2018-11-04", "America/Sao_Paulo", 0, "2018-11-04T03:00:00.000Z"],
])("%s in %s, %i days later, starts at %s", (day, timeZone, daysLater, expected) => {
  expect(dayStart(day, timeZone, daysLater).toISOString()).toBe(expected);
});
