import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectedMembers, memberFiles } from "@/testing/import-files";
import { limits } from "../limits";
import type { Answers } from "./answers";
import { createFindings } from "./findings";
import { keyOf } from "./headings";
import { readMembers } from "./members";
import { nameKey } from "./sheet";

function read(file: string | Uint8Array, answers: Answers = {}) {
  const findings = createFindings(answers);
  const { rows } = readMembers(Buffer.from(file), findings);
  return {
    rows: rows.map(({ line, language, writtenEmail, ...row }) => row),
    problems: findings.problems().map(({ line, code }) => [line, code]),
    asked: findings.questions.filter(({ answered }) => !answered).map(({ line, topic }) => [line, topic]),
  };
}

const { plain, spreadsheet, timeOverflow } = memberFiles;
const tabbed = spreadsheet.toString("latin1").replaceAll(";", "\t");
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const lastColumnFirst = (text: string) => text.replace(/^(.+),([^,\n]*)$/gm, "$2,$1");

test.each(
  Object.entries({
    plain,
    spreadsheet,
    timeOverflow,
    "a byte order mark": `\uFEFF${plain}`,
    "UTF-16 with tabs": utf16(`\uFEFF${tabbed}`),
    "UTF-16 with no mark": utf16(plain),
    "big-endian UTF-16": utf16(`\uFEFF${plain}`).swap16(),
    "decomposed accents": plain.normalize("NFD"),
    "carriage returns": plain.replaceAll("\n", "\r"),
    "Excel's separator line": `sep=\t\r\n${tabbed}`,
    "a title with commas in it": `Members, by name, 2026, final, checked\n\n${tabbed}`,
    "spaces around cells": plain.replace(/,(?! )/g, " , ").replace('" ,', '",'),
    "separators after each row": plain.replaceAll("\n", ",,\n"),
    "a repeated header and a total": `${plain}Name,Email,Phone,Balance\nTotal,,,3:15\n`,
    "numbered empty rows": `${plain.replace(/^(?=.)/gm, "Nr,")}5,,,,\n`,
    "another order": lastColumnFirst(plain),
    "Spanish headings": plain.replace(/.*/, "NOMBRE,Correo electrónico,Teléfono,Saldo (horas)"),
    "protected cells": plain.replace("+31", "'+31").replace("0600000003", '"=""0600000003"""'),
    "TimeOverflow in Catalan": timeOverflow.replace(/.*/, "N,Nom,Correu,Telèfon,Altre,Creat,Darrer,Locale,Balanç"),
    "TimeOverflow rearranged": lastColumnFirst(timeOverflow),
    "TimeOverflow saved by a spreadsheet": timeOverflow.replace(/(\d{4})-(..)-(..) \S+ \+\d+/g, "$3/$2/$1"),
  }),
)("%s gives the same members", (_, file) => {
  expect(read(file)).toEqual({ rows: expectedMembers, problems: [], asked: [] });
});

test("Windows-1252 is not taken for Latin-1", () => {
  expect(read(Buffer.from("Name\nL\x92\x8Cuvre \x80\n", "latin1"), { encoding: "windows-1252" }).rows).toMatchObject([
    { name: "L’Œuvre €" },
  ]);
});

test("a code page that cannot be Western is asked about", () => {
  expect(read(Buffer.from("Name\n\xB9\xB0\xB0\xC5", "latin1")).asked).toEqual([[2, "encoding"]]);
});

test.each([
  ["Voornaam;Tussenvoegsel;Achternaam\nBakker;van de;Hoek", "Bakker van de Hoek"],
  ["Nombre,Apellidos\nTaller,del Norte", "Taller del Norte"],
  ["Naam,Voornaam\nHoek,Bakker", "Bakker Hoek"],
  ["Name,Last name\nBike Repair,Repair", "Bike Repair"],
])("a name in parts is joined: %j", (file, name) => {
  expect(read(file).rows).toEqual([{ name, email: null, phone: null, balanceMinutes: null }]);
});

describe("a balance", () => {
  const balance = (cell: string, answers?: Answers, heading = "Balance") => {
    const { rows, problems, asked } = read(`Name;${heading}\nBaker;${cell}`, answers);
    return rows[0] ? rows[0].balanceMinutes : [...problems, ...asked][0][1];
  };

  // oxfmt-ignore
  test.each(Object.entries({
    "2": 120, "1:30": 90, "0:05": 5, "1.5": 90, "1,5": 90, ".5": 30, "1.25": 75, "0,75": 45, "1h30": 90, "1h 30m": 90,
    "2 hours": 120, "90m": 90, "45 min": 45, " 1:30 ": 90, "1,5 uur": 90, "02:30:00": 150, "+2": 120, "−0:30": -30,
    "(1.50)": -90, "1,5-": -90, "-0": 0, "0.750": 45, "0.333333": 20, "1.234,5": 74_070, "1 000": 60_000, "": null,
    "7.5E-01": 45, "n/a": null, "1.30": "decimals", "2,15": "decimals", "0.45": "decimals", "1.500": "threeDigits", "0.333": "round",
    "1:75": "badAmount", "1e3": "badAmount", abc: "badAmount", "--1": "badAmount", "1,2,3": "badAmount",
    "99999999999999999999": "amountTooLarge", "10001:00": "amountTooLarge",
  }))("of %j gives %j", (cell, expected) => expect(balance(cell)).toBe(expected));

  test.each([
    ["1.30", { decimals: "clock" }, 90],
    ["1.3", { decimals: "clock" }, 90],
    ["0.75", { decimals: "clock" }, "notClock"],
    ["1.30", { decimals: "fraction" }, 78],
    ["1.500", { threeDigits: "decimals" }, 90],
    ["1.500", { threeDigits: "thousands" }, 90_000],
    ["1.67", { round: "nearest" }, 100],
    ["90", { unit: "minutes" }, 90],
    ["100", { unit: "seconds" }, "round"],
  ])("of %j with %j gives %j", (cell, answers, expected) => expect(balance(cell, answers)).toBe(expected));

  test.each([
    ["Balance (minutes)", 120],
    ["balanceMinutes", 120],
    ["Saldo in seconden", 2],
    ["Horas", 7200],
  ])("under %j is in that unit", (heading, minutes) => expect(balance("120", {}, heading)).toBe(minutes));
});

test.each([
  [
    "two balances",
    "Name,Balance,Saldo\nBaker,1,2",
    "column",
    { columns: { balance: "Saldo" } },
    { balanceMinutes: 120 },
  ],
  [
    "numbers under an unknown heading",
    "Name,Stand\nBaker,2",
    "column",
    { columns: { balance: "2" } },
    { balanceMinutes: 120 },
  ],
  [
    "a column that is not wanted",
    "Name,Contact\nBaker,b@example.org",
    "column",
    { columns: { email: "none" } },
    { email: null },
  ],
  ["no name heading", "Who,Email\nBaker,b@example.org", "column", { columns: { name: "who" } }, { name: "Baker" }],
  [
    "part of TimeOverflow's export",
    "N,Name,Locale,Balance\n1,Baker,en,3600",
    "unit",
    { unit: "seconds" },
    { balanceMinutes: 60 },
  ],
  [
    "a Mac's code page",
    Buffer.from("Name,Cr\x8Fche\nCr\x8Fche,", "latin1"),
    "encoding",
    { encoding: "macintosh" },
    { name: "Crèche" },
  ],
])("%s: a question, and no row until it is answered", (_, file, topic, answers, row) => {
  expect(read(file)).toEqual({ rows: [], problems: [], asked: [[1, topic]] });
  expect(read(file, answers)).toMatchObject({ rows: [row], problems: [], asked: [] });
});

test("every problem has the line that an editor shows", () => {
  const file = [
    "sep=,",
    "Members",
    "",
    "Name,Email,Phone,Balance",
    '"Bike\r\nRepair",bikes@example.org,,1',
    ",,,",
    ",nobody,3.16E+10,lots",
    "Other,BIKES@example.org,,1",
    "Baker,,,2,5",
    "Tutor,,,",
    "tutor,,,",
    `${"x".repeat(101)},,,`,
    "CrÃ¨che,,,",
    "Printed on Monday",
    '"Gardener,,,',
  ].join("\r\n");
  expect(read(file).problems).toEqual([
    [8, "missingValue"],
    [8, "badEmail"],
    [8, "badPhone"],
    [8, "badAmount"],
    [9, "repeatedEmail"],
    [10, "extraCells"],
    [12, "repeatedName"],
    [13, "tooLong"],
    [14, "damagedText"],
    [15, "loneCell"],
    [16, "quotes"],
  ]);
});

test.each([
  ["workbook", null, () => "PK\x03\x04[Content_Types].xml"],
  ["workbook", null, () => Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1)],
  ["notText", null, () => "%PDF-1.7"],
  ["notText", null, () => "<html><table>"],
  ["empty", null, () => " \n\n"],
  ["noRows", 1, () => "Name,Email\n,\n"],
  ["noHeader", 1, () => "Baker,baker@example.org,2"],
  ["missingColumn", 1, () => "Email,Balance\nbaker@example.org,2"],
  ["damagedText", 3, () => Buffer.concat([Buffer.from("Name\nCrèche\nCaf"), Uint8Array.of(0xe9)])],
  ["damagedText", 2, () => `Name\nCafe${"\u0301\u200B\u0323".repeat(1_000_000)}`],
  ["tooManyColumns", 1, () => `Name${",x".repeat(limits.importColumns)}\nBaker`],
  ["tooManyRows", null, () => `Name\n${"x\n".repeat(limits.importRows + 1)}`],
  ["tooLarge", null, () => new Uint8Array(limits.importFileBytes + 1)],
])("a file is refused as %s", (code, line, file) => expect(read(file()).problems).toEqual([[line, code]]));

test.each([nameKey, keyOf])("a cell that fills the file is not folded whole (%#)", (fold) => {
  expect(fold("\uFDFA".repeat(1_000_000)).length).toBeLessThan(20_000);
});

test("whatever is done to a file, it gives a row, a problem or a question", () => {
  const edit = fc.tuple(fc.nat(plain.length), fc.nat(20), fc.string({ unit: fc.constantFrom(...'",;\n\t\0é1.:-@ ') }));
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const file = edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), plain);
      expect(Object.values(read(file)).flat()).not.toEqual([]);
    }),
  );
});
