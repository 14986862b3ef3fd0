/** From text to a header and rows, whatever separates the cells and whatever stands above the header. */
import Papa from "papaparse";
import { limits } from "../limits";
import type { Field } from "./answers";
import type { Findings } from "./findings";
import { names } from "./headings";

/** `line` is where the row starts: a quoted cell may run on. */
export type Row = { line: number; cells: string[] };
export type Table = { header: Row; rows: Row[] };

type Parsed = Row & { badQuotes: boolean };

const separators = [",", ";", "\t", "|"];
const headerSearchChars = 64 * 1024;

/** Without what cannot be seen, and without what keeps a spreadsheet from taking text for a number or a formula. */
const clean = (cell: string) =>
  cell
    .replace(/[\u200B\u200E\u200F\u202A-\u202E\u2060\uFEFF]/g, "")
    .trim()
    .replace(/^="(.*)"$|^'(?=[=+\-@]|\d[\d ]*$)/, "$1")
    .normalize("NFC");

/** A spreadsheet may save a million empty rows below the last real one. */
function withoutEmptyEnd(text: string, separator: string): string {
  let end = text.length;
  while (text[end - 1] === "\n" || text[end - 1] === separator) end--;
  const lineEnd = text.indexOf("\n", end);
  return lineEnd < 0 ? text : text.slice(0, lineEnd);
}

/** The first `most` rows that hold anything. */
function parse(text: string, separator: string, most: number): Parsed[] {
  // Papa Parse takes a quote for text if a space comes before it.
  const quotedCell = new RegExp(`(^|[${separator}])[ \u00A0]*("[^"]*(?:""[^"]*)*")`, "gm");
  const input = withoutEmptyEnd(text, separator).replace(quotedCell, "$1$2");
  const rows: Parsed[] = [];
  let line = 1;
  let position = 0;
  Papa.parse<string[]>(input, {
    delimiter: separator,
    newline: "\n",
    fastMode: false,
    step({ data, errors, meta }, parser) {
      if (data.some(Boolean)) {
        // One more than the limit is enough to refuse the row.
        const cells = data.slice(0, limits.importColumns + 1).map(clean);
        if (cells.some(Boolean)) rows.push({ line, cells, badQuotes: errors.length > 0 });
      }
      for (; position < meta.cursor; position++) if (input[position] === "\n") line++;
      if (rows.length >= most) parser.abort();
    },
  });
  return rows;
}

const filled = ({ cells }: Row) => cells.filter(Boolean).length;

/** The row, under any separator, that names most fields. Of equals, the fullest, and then the first. */
function findHeader(text: string, candidates: string[], fields: readonly Field[]) {
  const start = text.slice(0, headerSearchChars);
  const scored = candidates.flatMap((separator) =>
    parse(start, separator, limits.importTitleRows + 1).map((row) => {
      const short = row.cells.filter((cell) => cell.length <= limits.nameChars);
      const isData = row.cells.some((cell) => cell.includes("@"));
      const score = isData ? 0 : fields.filter((field) => short.some((cell) => names(cell, field))).length;
      return { separator, row, score };
    }),
  );
  return scored.sort((a, b) => b.score - a.score || filled(b.row) - filled(a.row) || a.row.line - b.row.line)[0];
}

/** Reports the rows whose cells cannot be told apart, and gives the others. */
function wellFormed(header: Row, rows: Parsed[], findings: Findings): Row[] {
  const named = header.cells.findLastIndex(Boolean) + 1;
  // Some programs end every row but the header with a separator.
  const shortest = rows.reduce((least, { cells }) => Math.min(least, cells.length), Infinity);
  const width = Math.max(header.cells.length, shortest);
  const repeatsHeader = ({ cells }: Row) => header.cells.every((heading, index) => (cells[index] ?? "") === heading);
  return rows.filter((row) => {
    const { line, cells } = row;
    if (row.badQuotes) return findings.problem(line, "quotes");
    if (cells.length > width || cells.slice(named).some(Boolean)) {
      return findings.problem(line, "extraCells", { headings: named });
    }
    if (cells.length === 1 && named > 1) return findings.problem(line, "loneCell", { value: cells.join("") });
    return !repeatsHeader(row);
  });
}

export function readTable(whole: string, fields: readonly Field[], findings: Findings): Table | undefined {
  // Excel's own first line. Its line break stays, so that lines keep their numbers.
  const declared = /^"?sep=([,;\t|:])"?[,;\t ]*$/i.exec(whole.slice(0, 200).split("\n", 1).join(""));
  const text = whole.slice(declared?.[0].length ?? 0);
  const found = findHeader(text, declared?.[1] ? [declared[1]] : separators, fields);
  if (!found) return findings.problem(null, "empty");
  const { separator, row: header, score } = found;
  if (score === 0 && header.cells.some((cell) => /@|^[-+]?\d/.test(cell))) {
    return findings.problem(header.line, "noHeader");
  }
  if (header.cells.slice(limits.importColumns).some(Boolean)) {
    return findings.problem(header.line, "tooManyColumns", { most: limits.importColumns });
  }

  const all = parse(text, separator, limits.importTitleRows + limits.importRows + 2);
  const rows = all.filter(({ line }) => line > header.line);
  if (rows.length > limits.importRows) return findings.problem(null, "tooManyRows", { most: limits.importRows });
  if (rows.length === 0) return findings.problem(header.line, header.badQuotes ? "quotes" : "noRows");
  return { header, rows: wellFormed(header, rows, findings) };
}
