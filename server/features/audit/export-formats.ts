import Papa from "papaparse";
import { parseDetails } from "@/protocol/audit/details";
import type { AuditFormat } from "@/protocol/audit/filter";
import { csvLines, type CsvCell } from "@/protocol/csv";

const columns = [
  "sequence",
  "at",
  "action",
  "actorId",
  "actorName",
  "subjectId",
  "subjectName",
  "details",
  "address",
  "addressProblem",
  "agent",
  "requestId",
  "hash",
] as const;

type ExportedEntry = Record<(typeof columns)[number], CsvCell> & { details: string };

/** A file is its opening, its entries, and one last line that holds the manifest and keeps the file well-formed. */
type Layout = {
  contentType: string;
  opening: string;
  entry(entry: ExportedEntry, index: number): string;
  lastLine(manifestJson: string): string;
  /** The manifest's JSON, if the line is of this format. */
  readLastLine(line: string): string | undefined;
};

export const layouts: Record<AuditFormat, Layout> = {
  csv: {
    contentType: "text/csv; charset=utf-8",
    // Without the byte order mark, spreadsheets misread accented names.
    opening: `\uFEFF${csvLines([[...columns]])}`,
    entry: (entry) => csvLines([columns.map((column) => entry[column])]),
    lastLine: (manifestJson) => csvLines([["manifest", manifestJson, ...columns.slice(2).map(() => null)]]),
    readLastLine: (line) =>
      line.startsWith("manifest,") ? Papa.parse<string[]>(line, { delimiter: "," }).data[0]?.[1] : undefined,
  },
  json: {
    contentType: "application/json",
    opening: '{"entries":[\n',
    entry: (entry, index) =>
      `${index > 0 ? "," : ""}${JSON.stringify({ ...entry, details: parseDetails(entry.details) })}\n`,
    lastLine: (manifestJson) => `],"manifest":${manifestJson}}\n`,
    readLastLine: (line) => /^\],"manifest":(.*)\}\n$/.exec(line)?.[1],
  },
};
