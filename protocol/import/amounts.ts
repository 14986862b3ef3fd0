/** Amounts as a spreadsheet holds them: signed, grouped, in a column's unit, or written as on the payment form. */
import { parseAmount } from "../ledger/amount";
import { limits } from "../limits";
import type { Choice } from "./answers";
import type { Findings } from "./findings";

type Cell = { line: number; value: string; unit: Choice<"unit">; findings: Findings };
type Digits = { whole: string; decimals: string };

const minutesPer = { hours: 60, minutes: 1, seconds: 1 / 60 };
/** A spreadsheet writes twenty minutes as 0.33333, which is no reason to ask about rounding. */
const toleranceMinutes = 0.004;
const longestChars = 40;

function splitSign(text: string) {
  const negative = /^[-−–] ?(.+)$/.exec(text) ?? /^\((.+)\)$/.exec(text) ?? /^(.+)-$/.exec(text);
  return { sign: negative ? -1 : 1, size: negative?.[1] ?? text.replace(/^\+ ?/, "") };
}

function readDigits(size: string, { line, value, unit, findings }: Cell): Digits | undefined {
  const grouped = /^([1-9]\d{0,2}([.,' ’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/.exec(size);
  if (grouped) {
    const eitherWay = unit === "hours" && /^\d+[.,]\d{3}$/.test(size);
    const reading = eitherWay ? findings.ask("threeDigits", line, { value }) : "thousands";
    if (reading === undefined) return undefined;
    if (reading === "thousands") return { whole: (grouped[1] ?? "").replace(/\D/g, ""), decimals: grouped[3] ?? "" };
  }
  const plain = /^(?=[.,]?\d)(\d*)(?:[.,](\d+))?$/.exec(size);
  return plain ? { whole: plain[1] ?? "", decimals: plain[2] ?? "" } : findings.problem(line, "badAmount", { value });
}

function wholeMinutes(count: number, { line, value, unit, findings }: Cell): number | undefined {
  const exact = count * minutesPer[unit];
  const isWhole = Math.abs(exact - Math.round(exact)) <= toleranceMinutes;
  return isWhole || findings.ask("round", line, { value }) ? Math.round(exact) : undefined;
}

function toMinutes({ whole, decimals }: Digits, cell: Cell): number | undefined {
  const { line, value, unit, findings } = cell;
  if (unit === "hours" && decimals !== "") {
    const isAmbiguous = parseAmount(`0.${decimals}`).kind === "ambiguous";
    const reading = isAmbiguous ? findings.ask("decimals", line, { value }) : (findings.answers.decimals ?? "fraction");
    if (reading === undefined) return undefined;
    if (reading === "clock") {
      // A spreadsheet saves 1.30 as 1.3.
      const minutes = Number(decimals.padEnd(2, "0"));
      const fits = decimals.length <= 2 && minutes < 60;
      return fits ? Number(whole) * 60 + minutes : findings.problem(line, "notClock", { value });
    }
  }
  return wholeMinutes(Number(`0${whole}.${decimals}`), cell);
}

function readSize(size: string, cell: Cell): number | undefined {
  const { line, value, findings } = cell;
  const [, number, suffix] = /^([\d.,' ’]*\d) ?(\p{L}*)$/u.exec(size) ?? [];
  const inHours = parseAmount(`1${suffix}`);
  if (number && (suffix === "" || (inHours.kind === "minutes" && inHours.minutes === 60))) {
    const own = suffix === "" ? cell : { ...cell, unit: "hours" as const };
    const digits = readDigits(number, own);
    return digits && toMinutes(digits, own);
  }
  if (/^\d([.,]\d+)?E[+-]0\d$/i.test(size)) {
    return wholeMinutes(Number(size.replace(",", ".")), cell);
  }
  // A spreadsheet that took 2:30 for a time saves it as 02:30:00.
  const typed = parseAmount(size.replace(/^(\d+:\d\d):00$/, "$1"), { allowZero: true });
  if (typed.kind === "minutes") return typed.minutes;
  if (typed.kind === "refused" && typed.reason === "tooLarge") return Infinity;
  return findings.problem(line, "badAmount", { value });
}

/** Signed whole minutes. Nothing if the cell has a problem or waits for an answer. */
export function readAmount(cell: Cell): number | undefined {
  const { line, value, findings } = cell;
  if (value.length > longestChars) return findings.problem(line, "badAmount", { value });
  const { sign, size } = splitSign(value.normalize("NFKC"));
  const minutes = readSize(size, cell);
  if (minutes === undefined || minutes === 0) return minutes;
  if (minutes <= limits.amountMinutes) return sign * minutes;
  return findings.problem(line, "amountTooLarge", { value, hours: limits.amountMinutes / 60 });
}
