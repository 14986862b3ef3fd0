/** Amounts are whole minutes, typed in several ways and shown as H:MM. */
import * as z from "zod";
import { limits } from "../limits";

export const amountSchema = z.int().min(1).max(limits.amountMinutes);

export type ParsedAmount =
  | { kind: "minutes"; minutes: number }
  /** "1.30" could be either. `decimalMinutes` is null where that reading is no whole number of minutes. */
  | { kind: "ambiguous"; clockMinutes: number; decimalMinutes: number | null }
  | { kind: "refused"; reason: "empty" | "unreadable" | "notPositive" | "fraction" | "tooLarge" };

// English, Dutch and Spanish.
const HOURS = "(?:h|hrs?|hours?|u|uur|uren|horas?)";
const MINUTES = "(?:m|mins?|minutes?|minuut|minuten|minutos?)";
const clockPattern = new RegExp(`^(\\d*):([0-5]\\d) ?${HOURS}?$`);
const unitsPattern = new RegExp(`^(\\d+) ?${HOURS} ?([0-5]?\\d) ?${MINUTES}?$`);
const minutesPattern = new RegExp(`^(\\d+) ?${MINUTES}$`);
const decimalPattern = new RegExp(`^(?=[.,]?\\d)(\\d*)(?:[.,](\\d+))? ?${HOURS}?$`);

function readDecimal(hours: number, digits: string): ParsedAmount {
  // Three digits may as well follow a thousands separator.
  if (digits.length > 2) return { kind: "refused", reason: "fraction" };
  const hundredths = Number(digits.padEnd(2, "0"));
  const decimalMinutes = hundredths % 5 === 0 ? hours * 60 + (hundredths * 3) / 5 : null;
  if (digits.length === 2 && hundredths < 60 && hundredths % 25 !== 0) {
    return { kind: "ambiguous", clockMinutes: hours * 60 + hundredths, decimalMinutes };
  }
  return decimalMinutes === null
    ? { kind: "refused", reason: "fraction" }
    : { kind: "minutes", minutes: decimalMinutes };
}

function read(text: string): ParsedAmount {
  if (text === "") return { kind: "refused", reason: "empty" };
  if (/^[-−]/.test(text)) return { kind: "refused", reason: "notPositive" };
  const clock = clockPattern.exec(text) ?? unitsPattern.exec(text);
  if (clock) return { kind: "minutes", minutes: Number(clock[1]) * 60 + Number(clock[2]) };
  const minutes = minutesPattern.exec(text);
  if (minutes) return { kind: "minutes", minutes: Number(minutes[1]) };
  const decimal = decimalPattern.exec(text);
  return decimal ? readDecimal(Number(decimal[1]), decimal[2] ?? "") : { kind: "refused", reason: "unreadable" };
}

/** Reads what a member typed. Never rounds and never guesses. `allowZero` is for limits, which may be nothing. */
export function parseAmount(text: string, { allowZero = false } = {}): ParsedAmount {
  const parsed = read(text.normalize("NFKC").trim().toLowerCase().replace(/\s+/g, " "));
  if (parsed.kind === "refused") return parsed;
  const minutes = parsed.kind === "minutes" ? parsed.minutes : parsed.clockMinutes;
  if (minutes > limits.amountMinutes) return { kind: "refused", reason: "tooLarge" };
  return minutes === 0 && !allowZero ? { kind: "refused", reason: "notPositive" } : parsed;
}

/** H:MM, with a true minus sign. */
export function showAmount(minutes: number): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? "−" : ""}${Math.floor(size / 60)}:${String(size % 60).padStart(2, "0")}`;
}
