import { limits } from "../limits";
import { readAmount } from "./amounts";
import { fieldsOf } from "./answers";
import { findColumns } from "./columns";
import { readDates, type When } from "./dates";
import { decode } from "./decode";
import type { Findings } from "./findings";
import { namesTotal, unitIn } from "./headings";
import { cellOf, fits, oneLine, rowsInUse, type Sheet } from "./sheet";
import { readTable } from "./table";

/** `from` and `to` are each a name or an email address, as written. */
export type PaymentRow = When & { line: number; from: string; to: string; amountMinutes: number; description: string };

const required = ["date", "from", "to", "amount"] as const;

/** The rows that are sound. What is wrong with the others, or must be asked, goes to `findings`. */
export function readPayments(bytes: Uint8Array, findings: Findings, now: Date): Sheet<PaymentRow> {
  const text = decode(bytes, findings);
  const table = text === undefined ? undefined : readTable(text, fieldsOf.payments, findings);
  if (!table) return { layout: null, rows: [] };
  const headings = table.header.cells;
  const columns = findColumns(table, { fields: fieldsOf.payments, required }, findings);
  if (!columns) return { layout: { headings, columns: {}, unit: null }, rows: [] };
  const unit = findings.answers.unit ?? unitIn(headings[columns.amount ?? -1] ?? "") ?? "hours";

  const entries = rowsInUse(table, columns).filter((row) => {
    const facts = (["date", "from", "to"] as const).map((field) => cellOf(row, columns, field)).filter(Boolean);
    return facts.length > 1 || !row.cells.some(namesTotal);
  });
  const dateCells = entries.map((row) => ({ line: row.line, value: cellOf(row, columns, "date") }));
  const dates = readDates(
    dateCells.filter(({ value }) => value !== ""),
    now,
    findings,
  );

  const rows = entries.flatMap((row) => {
    const { line } = row;
    const missing = required.filter((field) => cellOf(row, columns, field) === "");
    for (const field of missing) findings.problem(line, "missingValue", {}, field);
    const value = cellOf(row, columns, "amount");
    const amountMinutes = value === "" ? undefined : readAmount({ line, value, unit, findings });
    if (amountMinutes !== undefined && amountMinutes <= 0) findings.problem(line, "notPositive", { value });
    const description = cellOf(row, columns, "description");
    const isShort = fits(description, limits.paymentDescriptionChars, { line, field: "description" }, findings);
    const when = dates.get(line);
    if (missing.length > 0 || !when || !isShort || amountMinutes === undefined || amountMinutes <= 0) return [];
    const [from, to] = [oneLine(cellOf(row, columns, "from")), oneLine(cellOf(row, columns, "to"))];
    return [{ line, ...when, from, to, amountMinutes, description }];
  });
  if (rows.reduce((sum, row) => sum + row.amountMinutes, 0) > limits.importTotalMinutes) {
    findings.problem(null, "totalTooLarge", { hours: limits.importTotalMinutes / 60 });
  }
  return { layout: { headings, columns, unit }, rows };
}
