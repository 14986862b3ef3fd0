/** A column of dates. Whether day or month comes first is settled once, for all of it. */
import { DAY_MS } from "../durations";
import { foldForSearch } from "../search-text";
import { type Choice, choices } from "./answers";
import type { Findings } from "./findings";

/** `day` is YYYY-MM-DD as written. A time without an offset is on the community's clocks. */
export type When = { day: string; seconds: number | null; offsetMinutes: number | null };

type Order = Choice<"dateOrder">;
type Time = Omit<When, "day">;
/** `days` has an entry for each order in which the cell is a real date. `isFixed`: it is the same in all. */
type Reading = { time: Time; days: Partial<Record<Order, string>>; isFixed: boolean };

const longestChars = 60;

const months = [
  "january januari enero",
  "february februari febrero",
  "march maart mrt marzo",
  "april abril",
  "may mei mayo",
  "june juni junio",
  "july juli julio",
  "august augustus agosto",
  "september septiembre setiembre",
  "october oktober octubre",
  "november noviembre",
  "december diciembre",
].map((names) => names.split(" "));

const monthNamed = (word: string) =>
  word.length < 3 ? 0 : months.findIndex((names) => names.some((name) => name.startsWith(word))) + 1;

const weekday =
  /^((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|\p{L}+dag|ma|di|wo|do|vr|za|zo|lun(es)?|martes|mie(rcoles)?|jue(ves)?|vie(rnes)?|sab(ado)?|dom(ingo)?)\b[.,]* /u;
const timeAtEnd =
  /(?:,? (?:at |om |a las )?|(?<=\d)t)(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?$/;

function splitTime(text: string): { date: string; time: Time } | undefined {
  const match = timeAtEnd.exec(text);
  if (!match) return { date: text, time: { seconds: null, offsetMinutes: null } };
  const [, hour, minute, second = 0, half, utc, sign, offsetHour = 0, offsetMinute = 0] = match;
  if (Number(hour) > (half ? 12 : 23) || Number(offsetHour) > 14) return undefined;
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const seconds = hours * 3600 + Number(minute) * 60 + Number(second);
  const offsetMinutes = sign || utc ? (sign === "-" ? -1 : 1) * (Number(offsetHour) * 60 + Number(offsetMinute)) : null;
  // Spreadsheets give midnight to a date that has no time.
  const time = { seconds: seconds === 0 && offsetMinutes === null ? null : seconds, offsetMinutes };
  return { date: text.slice(0, match.index), time };
}

function dayOf(year = "", month: string | number = "", day = ""): string | undefined {
  if (!/^(19|20)?\d\d$/.test(year) || day.length > 2) return undefined;
  const fullYear = year.length === 4 ? Number(year) : Number(year) + (Number(year) < 70 ? 2000 : 1900);
  const date = new Date(Date.UTC(fullYear, Number(month) - 1, Number(day)));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists ? date.toISOString().slice(0, 10) : undefined;
}

/** A date whose spelling leaves no doubt about the order. */
function fixedDay(date: string): string | undefined {
  // A spreadsheet's own count of days, saved from a cell that lost its format.
  if (/^[3-5]\d{4}$/.test(date)) {
    return new Date(Date.UTC(1899, 11, 30) + Number(date) * DAY_MS).toISOString().slice(0, 10);
  }
  const yearFirst = /^(\d{4})(\d\d)(\d\d)$/.exec(date) ?? /^(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)$/.exec(date);
  if (yearFirst) return dayOf(yearFirst[1], yearFirst[2], yearFirst[3]);

  const parts = date.replace(weekday, "").match(/\d+|\p{L}+/gu) ?? [];
  const [first, second, ...more] = parts.filter((part) => /\d/.test(part));
  const [word, ...otherWords] = parts.filter((part) => !/^(\d+|st|nd|rd|th|of|de|del)$/.test(part));
  if (!word || otherWords.length > 0 || more.length > 0) return undefined;
  return first?.length === 4 ? dayOf(first, monthNamed(word), second) : dayOf(second, monthNamed(word), first);
}

function read(value: string): Reading | undefined {
  const split = value.length <= longestChars && splitTime(foldForSearch(value).replace(/\s+/g, " "));
  if (!split) return undefined;
  const { date, time } = split;
  const [, first, mark, second, last] = /^(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d\d|\d{4})$/.exec(date) ?? [];
  const fixed = first ? undefined : fixedDay(date);
  const days = {
    "day-first": fixed ?? dayOf(last, second, first),
    "month-first": fixed ?? dayOf(last, first, second),
    "year-first": fixed ?? (mark === "-" ? dayOf(first, second, last) : undefined),
  };
  return Object.values(days).some(Boolean) ? { time, days, isFixed: !first } : undefined;
}

type Cell = { line: number; value: string };

/** The order that fits most cells. Where several fit as many and disagree, nothing without an answer. */
function settleOrder(cells: (Cell & Reading)[], lastDay: string, findings: Findings): Order | undefined {
  const fits = (order: Order) => cells.filter(({ days }) => (days[order] ?? "never") <= lastDay).length;
  // Only a two-digit year can be ruled out by lying ahead: 1 December may as well be a slip of the pen as 12 January.
  const counts = choices.dateOrder.map((order) => ({
    order,
    count: order === "year-first" ? fits(order) : cells.filter(({ days }) => days[order]).length,
  }));
  const most = Math.max(...counts.map(({ count }) => count));
  const best = counts.filter(({ count }) => count === most).map(({ order }) => order);
  const doubtful = cells.find(({ days }) => new Set(best.map((order) => days[order])).size > 1);
  if (doubtful) return findings.ask("dateOrder", doubtful.line, { value: doubtful.value });
  return findings.answers.dateOrder ?? best[0];
}

/** By line. A line is left out if its cell has a problem or waits for an answer. */
export function readDates(cells: Cell[], now: Date, findings: Findings): Map<number, When> {
  // The day that it is where the clocks are furthest ahead.
  const lastDay = new Date(now.getTime() + (14 / 24) * DAY_MS).toISOString().slice(0, 10);
  const readings = cells.flatMap(({ line, value }) => {
    const reading = read(value) ?? findings.problem(line, "badDate", { value });
    return reading ? [{ line, value, ...reading }] : [];
  });
  const order = settleOrder(readings, lastDay, findings);

  const dates = new Map<number, When>();
  for (const { line, value, days, time, isFixed } of readings) {
    if (!order && !isFixed) continue;
    const day = days[order ?? "day-first"];
    if (!day) findings.problem(line, "dateAgainstOrder", { value });
    else if (day > lastDay) findings.problem(line, "futureDate", { value });
    else dates.set(line, { day, ...time });
  }
  return dates;
}
