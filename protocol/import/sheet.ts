/** What the two readers share: a table whose cells are found by field. */
import { limits } from "../limits";
import { withoutAccents } from "../search-text";
import type { Choice, Field } from "./answers";
import type { Columns } from "./columns";
import type { Findings } from "./findings";
import type { Row, Table } from "./table";

/** How the file was read, for the person who imports to check. */
export type Layout = { headings: string[]; columns: Columns; unit: Choice<"unit"> | null };

export type Sheet<Item> = { layout: Layout | null; rows: Item[] };

/** What people and programs put in a cell to say that it is empty. */
const nothing = /^([-–—?]|n\/a|#n\/a|n\.?v\.?t\.?|null|none|geen|ninguno|\\N)$/i;

export function cellOf({ cells }: Row, columns: Columns, field: Field): string {
  const cell = cells[columns[field] ?? -1] ?? "";
  const mayBeAnyWord = ["name", "firstName", "lastName", "from", "to", "description"].includes(field);
  return !mayBeAnyWord && (nothing.test(cell) || cell === "NA") ? "" : cell;
}

/** Without the rows that are empty but for a column that is left out, such as a running number. */
export const rowsInUse = ({ rows }: Table, columns: Columns) =>
  rows.filter(({ cells }) => Object.values(columns).some((index) => cells[index]));

export const oneLine = (text: string) => text.replace(/\s+/g, " ").trim();

/** Far more than a name may have. Folding can make a text eighteen times as long, so a whole file of it must not be. */
const mostFoldedChars = 10 * limits.nameChars;

/** The form in which two spellings of a name are the same. Earlier imports are remembered by it, so it never changes. */
export const nameKey = (name: string) => oneLine(withoutAccents(name.slice(0, mostFoldedChars))).replaceAll("’", "'");

/** The spelling by which an import remembers a row's address. Stored digests rest on it, so it must never change. */
export const writtenEmailIn = (cell: string) =>
  (/^[^<@]*<([^<>]+)>$/.exec(cell)?.[1] ?? cell).replace(/^mailto:/i, "").toLowerCase();

/** Reports a text that is past its limit. */
export function fits(text: string, mostChars: number, at: { line: number; field: Field }, findings: Findings): boolean {
  if (text.length > mostChars) findings.problem(at.line, "tooLong", { most: mostChars }, at.field);
  return text.length <= mostChars;
}
