import fc from "fast-check";
import { expect, test } from "vitest";
import { limits } from "../limits";
import { parseAmount, showAmount } from "./amount";
import { payLink, readPayLink } from "./pay-link";

test.each(
  Object.entries({
    "2": 120,
    "1:30": 90,
    "0:05": 5,
    "1.5": 90,
    "1,5": 90,
    ".5": 30,
    "1.25": 75,
    "0,75": 45,
    "1h30": 90,
    "1h 30m": 90,
    "2 hours": 120,
    "90m": 90,
    "45 min": 45,
    " 1:30 ": 90,
    "1.50": 90,
    "1u30": 90,
    "2 horas": 120,
  }),
)("%j is %i minutes", (text, minutes) => {
  expect(parseAmount(text)).toEqual({ kind: "minutes", minutes });
});

test.each([
  ["1.30", 90, 78],
  ["2,15", 135, 129],
  ["0.45", 45, 27],
  ["1.33", 93, null],
])("%j is asked about", (text, clockMinutes, decimalMinutes) => {
  expect(parseAmount(text)).toEqual({ kind: "ambiguous", clockMinutes, decimalMinutes });
});

test.each([
  "",
  "0",
  "0:00",
  "-1",
  "1:75",
  "0.333",
  "1e3",
  "abc",
  "99999999999999999999",
  "1.500",
  "1.99",
  "h",
  "10000:01",
])("%j is refused", (text) => expect(parseAmount(text).kind).toBe("refused"));

test("amounts show as H:MM", () => {
  expect([90, 5, 0, -30, 6000].map(showAmount)).toEqual(["1:30", "0:05", "0:00", "−0:30", "100:00"]);
});

test("what is shown reads back the same", () => {
  const amounts = fc.integer({ min: 1, max: limits.amountMinutes });
  fc.assert(
    fc.property(
      amounts,
      (minutes) => void expect(parseAmount(showAmount(minutes))).toEqual({ kind: "minutes", minutes }),
    ),
    { seed: 1 },
  );
});

test("a pay link keeps its description in the fragment", () => {
  const to = crypto.randomUUID();
  const url = new URL(payLink({ to, amountMinutes: 90, description: "Rye & spelt #2" }), "http://localhost");
  expect(url.pathname + url.search).toBe(`/pay?to=${to}&amount=1:30`);
  expect(readPayLink(url)).toEqual({ to, amount: "1:30", description: "Rye & spelt #2" });
});
