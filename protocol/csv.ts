import Papa from "papaparse";

export type CsvCell = string | number | null;

/** Papa Parse's own pattern misses a formula that has a line break in it. A plain signed number is no formula. */
const formula = /^(?!-\d+([.:]\d+)?$)[=+\-@\t\r]/;

/** RFC 4180 lines, each ended, so that pages can be joined. A cell that a spreadsheet would run gets a leading quote. */
export function csvLines(rows: CsvCell[][]): string {
  return rows.length === 0 ? "" : `${Papa.unparse(rows, { escapeFormulae: formula })}\r\n`;
}
