/** Spreadsheets as people and programs might save them, with one thing stretched, broken or in the wrong place. */
import assert from "node:assert/strict";
import { choices } from "@/protocol/import/answers";
import { createFindings } from "@/protocol/import/findings";
import { readMembers } from "@/protocol/import/members";
import { readPayments } from "@/protocol/import/payments";
import { limits } from "@/protocol/limits";
import type { Dice } from "./dice";
import { mutateBytes } from "./mutate";

const words = (list: string) => list.split("|");
const names = words("Baker|Crèche, North|Panadería|Total|n/a|O’Tutor|=1+1|\u202Ename|baker@example.test|");
const amounts = words("2:30|1.5|-0:45|1,30|1.500|1 234,5|(2)|3-|90 min|1h30|02:30:00|1E+02|9e99|0|½|٣|.|10000:01|");
const cellsUnder = {
  Name: names,
  "First name": names,
  Achternaam: names,
  Email: words("baker@example.test|Tutor <tutor@example.test>|mailto:a@b.test|a@b|@|é@é.test|"),
  Phone: words('+31 6 0000 0001|0600000003|3.16E+10|\'0612|="06"|-|'),
  Locale: words("es|nl-NL|constructor|"),
  Balance: amounts,
  "Saldo (minuten)": amounts,
  Date: words(
    "2024-02-29|31/12/2023|01-02-24|13.13.13|45000|20240101|Mon 1st of May 2023|1 mrt 2024 om 9:05|2024-01-01T23:59:59+14:00|12:00 am|0000-00-00|9999-12-31|",
  ),
  From: names,
  To: names,
  Amount: amounts,
  Description: words('Hedge|two\nlines|say "hello"|🌱|'),
  "": [...names, ...amounts],
};
const layouts = {
  members: ["Name,Email,Phone,Balance", "First name,Achternaam,Locale,Saldo (minuten)", "Name,Achternaam,,"],
  payments: ["Date,From,To,Amount,Description", "From,To,Amount,Date,"],
};

/** What patterns, quoting and Unicode's normal forms can be slow over, when there is a lot of it. */
const units = [
  ...[
    " ",
    "\u00A0",
    "\t",
    "\n",
    "\r",
    ",",
    ";",
    '"',
    '""',
    '" ',
    '"a',
    ',"',
    '",',
    '"\n',
    ', "',
    "\n ",
    ",\n",
    "a\n",
    "a,",
  ],
  ...["a", "A", "aB", "1", "1 ", "1.", ".000", "-", "(", "<", "@", "a.", "a@", "a-", "'", '="', "é", "Ã©", "\uFFFD\n"],
  ...["\u0301", "\u0323\u0301", "\u0301\u200B\u0323", "\u0F73", "\uFF9E\u0301", "\uFDFA", "\u200B", "\ud800", "\0"],
];

function anyText(dice: Dice, kind: keyof typeof layouts, mostBytes: number): string {
  const separator = dice.pick([",", ",", ";", "\t", "|"]);
  const headings = [
    ...dice.pick(layouts[kind]).split(","),
    ...(dice.oneIn(3) ? [dice.pick(Object.keys(cellsUnder))] : []),
  ];
  // The first two of each list are sound. A row with one odd cell gets further than a row of them.
  const oddOneIn = dice.pick([1, 4, 20]);
  const cell = (heading: string) =>
    dice.pick(dice.oneIn(oddOneIn) ? (dice.oneIn(5) ? units : cellsUnder[heading]) : cellsUnder[heading].slice(0, 2));
  const row = () => headings.map(cell);
  const table = [headings, row(), ...dice.some(dice.pick([0, 6]), row)];
  const stretched = (text: string) => text.repeat(Math.floor((mostBytes * 0.98) / (Buffer.byteLength(text) || 1)));
  const unit = () => dice.pick(units) + (dice.oneIn(4) ? dice.pick(units) : "");
  if (dice.oneIn(2)) {
    const cells = dice.pick(table);
    const column = dice.below(cells.length);
    const at = dice.below(cells[column].length + 1);
    table[table.indexOf(cells)] = cells.with(
      column,
      cells[column].slice(0, at) + stretched(unit()) + cells[column].slice(at),
    );
    mostBytes = 0;
  }
  const quotes = !dice.oneIn(3);
  const quoted = (text: string) =>
    quotes && (text.includes(separator) || /["\n]/.test(text)) ? `"${text.split('"').join('""')}"` : text;
  const newline = dice.pick(["\n", "\r\n", "\r"]);
  const lines = table.map((cells) => cells.map(quoted).join(separator) + newline);
  const above = dice.oneIn(4) ? dice.pick([`sep=${separator}\n`, "sep=:\n", "Members 2026\n\n", "\uFEFF"]) : "";
  const below = dice.oneIn(2) ? stretched(dice.oneIn(2) ? lines.at(-1) : unit()) : "";
  return above + lines.join("") + below;
}

function anyAnswers(dice: Dice) {
  const given = Object.entries(choices).filter(() => dice.oneIn(2));
  const column = () => [
    dice.pick(["name", "email", "balance", "date", "amount"]),
    dice.pick(words("1|2|0|999|none|Name|")),
  ];
  const columns = Object.fromEntries(dice.oneIn(4) ? dice.some(2, column) : []);
  return { ...Object.fromEntries(given.map(([topic, options]) => [topic, dice.pick(options)])), columns };
}

const isAmount = (minutes: number) => Number.isInteger(minutes) && Math.abs(minutes) <= limits.amountMinutes;

/** A reader never throws. It refuses by its findings, and the rows that it gives must be fit to store. */
export async function importFile() {
  return async (dice: Dice) => {
    const kind = dice.pick(["members", "payments"] as const);
    const text = anyText(dice, kind, dice.oneIn(100) ? limits.importFileBytes : dice.pick([0, 0, 10, 300, 5000]));
    const sound = Buffer.from(text, dice.oneIn(5) ? dice.pick(["latin1", "utf16le"] as const) : "utf8");
    const bytes = dice.oneIn(6) ? mutateBytes(dice, sound) : sound;
    const findings = createFindings(anyAnswers(dice));
    if (kind === "members") {
      for (const { name, phone, balanceMinutes } of readMembers(bytes, findings).rows) {
        assert(name !== "" && name.length <= limits.nameChars && !/\0/.test(name + phone), "An unfit member was read");
        assert(isAmount(balanceMinutes ?? 0), "An unfit balance was read");
      }
    } else {
      for (const { day, amountMinutes, description } of readPayments(bytes, findings, new Date("2026-01-01")).rows) {
        assert(new Date(day).toISOString().startsWith(day), "An unfit day was read");
        assert(amountMinutes > 0 && isAmount(amountMinutes), "An unfit amount was read");
        assert(description.length <= limits.paymentDescriptionChars, "An unfit description was read");
      }
    }
    return findings.isClear();
  };
}
