import { expect, test } from "vitest";
import type { Answers } from "./answers";
import { createFindings } from "./findings";
import { readPayments } from "./payments";

function read(file: string, answers: Answers = {}) {
  const findings = createFindings(answers);
  const { rows } = readPayments(Buffer.from(file), findings, new Date("2026-06-15T09:00:00Z"));
  const open = findings.questions.filter(({ answered }) => !answered);
  return { rows, found: [...findings.problems(), ...open].map((each) => [each.line, each.code ?? each.topic]) };
}

const dated = (dates: string[], answers?: Answers) =>
  read(["Date;From;To;Amount", ...dates.map((date) => `${date};Baker;Tutor;1`)].join("\n"), answers);
const daysOf = (dates: string[], answers?: Answers) => dated(dates, answers).rows.map(({ day }) => day);

test.each([
  'Date,From,To,Amount,Description\n2024-03-31,Baker,Tutor,1:30,"Bread, two loaves"',
  "Betalingen\n\nOMSCHRIJVING;Uren;Aan;Van;Datum\nBread, two loaves;1,5;Tutor;Baker;31-3-2024\n;1,5;;;Totaal",
  "Fecha\tDe\tPara\tCantidad (minutos)\tConcepto\n31 de marzo de 2024\tBaker\tTutor\t90\tBread, two loaves",
])("%j gives the same payment", (file) => {
  expect(read(file)).toMatchObject({
    rows: [{ day: "2024-03-31", from: "Baker", to: "Tutor", amountMinutes: 90, description: "Bread, two loaves" }],
    found: [],
  });
});

// oxfmt-ignore
test.each([
  "2024-03-31", "2024/3/31", "20240331", "31/03/2024", "31.3.24", "3/31/2024", "3/31/24", "31-03-24", "31 March 2024",
  "March 31st, 2024", "Sunday, March 31, 2024", "31-Mar-24", "31-mrt-2024", "zondag 31 maart 2024", "31 mar. 2024",
  "domingo, 31 de marzo de 2024", "45382", "2024-03-31 00:00:00", "3/31/2024 2:05 PM", "2024-03-31T23:30:00.000Z",
])("%s is the last of March", (date) => expect(daysOf([date])).toEqual(["2024-03-31"]));

test("a time is kept, with its offset if it has one", () => {
  expect(dated(["2024-03-31 09:00:30 -0130", "31/3/2024 12:05 a.m.", "2024-03-31 0:00"]).rows).toMatchObject([
    { seconds: 32_430, offsetMinutes: -90 },
    { seconds: 300, offsetMinutes: null },
    { seconds: null },
  ]);
});

test("one date that can only be read one way settles the column", () => {
  expect(daysOf(["01/02/2024", "13/02/2024"])).toEqual(["2024-02-01", "2024-02-13"]);
  expect(daysOf(["01/02/2024", "02/13/2024"])).toEqual(["2024-01-02", "2024-02-13"]);
  expect(daysOf(["02/02/2024"])).toEqual(["2024-02-02"]);
});

test.each([
  [["02/02/2024", "01/02/2024"], "month-first", ["2024-02-02", "2024-01-02"]],
  [["02.02.2026", "01.12.2025"], "day-first", ["2026-02-02", "2025-12-01"]],
  [["22-02-22", "24-03-01"], "year-first", ["2022-02-22", "2024-03-01"]],
])("%j is asked about", (dates, dateOrder, days) => {
  expect(dated(dates)).toEqual({ rows: [], found: [[3, "dateOrder"]] });
  expect(daysOf(dates, { dateOrder })).toEqual(days);
});

test("every problem has its line", () => {
  const file = `Date,From,To,Amount,Description
13/01/2024,Baker,Tutor,1,"Two
lines"
14/01/2024,Baker,,0,
01/15/2024,Baker,Tutor,-1,
30/02/2024,Baker,Tutor,1,${"x".repeat(501)}
2026-06-17,Baker,Tutor,2,5,`;
  expect(read(file).found).toEqual([
    [4, "missingValue"],
    [4, "notPositive"],
    [5, "dateAgainstOrder"],
    [5, "notPositive"],
    [6, "badDate"],
    [6, "tooLong"],
    [7, "extraCells"],
  ]);
  expect(dated(["2026-06-15", "2026-06-17"]).found).toEqual([[3, "futureDate"]]);
});
