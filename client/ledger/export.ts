/** Statements and the ledger as files. They are built here because only the browser can open descriptions. */
import { type CsvCell, csvLines } from "@/protocol/csv";
import { showAmount } from "@/protocol/ledger/amount";
import { wallClock } from "@/protocol/calendar";
import { limits } from "@/protocol/limits";
import type { Session } from "../session";
import { type Payment, readStatement, type StatementLine, type StatementQuery } from "./payments";

export type ExportProgress = { onProgress?: (count: number) => void; signal?: AbortSignal };

/** Every line that the query matches, oldest first. */
export async function readWholeStatement(
  session: Session,
  query: StatementQuery,
  { onProgress, signal }: ExportProgress = {},
) {
  const lines: StatementLine[] = [];
  let cursor: StatementQuery["cursor"];
  do {
    const page = await readStatement(session, { ...query, cursor, limit: limits.largestPageSize });
    signal?.throwIfAborted();
    lines.push(...page.payments);
    onProgress?.(lines.length);
    cursor = page.nextCursor;
  } while (cursor);
  return lines.reverse();
}

/** The lines, and the account's balance at either end of the period, which a period with no lines has too. */
export async function readPaperStatement(session: Session, query: StatementQuery, progress: ExportProgress = {}) {
  const { actingFor, accountId, since = "0001-01-01T00:00:00Z", before = "9999-01-01T00:00:00Z" } = query;
  const [lines, [opening, closing]] = await Promise.all([
    readWholeStatement(session, query, progress),
    session.api.accounts.totals.query({ actingFor, accountId, instants: [since, before] }),
  ]);
  return { lines, openingMinutes: opening?.balanceMinutes ?? 0, closingMinutes: closing?.balanceMinutes ?? 0 };
}

export type PaperStatement = Awaited<ReturnType<typeof readPaperStatement>>;

const sharedColumns = ["date", "from", "to", "type", "amount", "minutes"] as const;
const statementColumns = [
  ...sharedColumns,
  "balance",
  "balanceMinutes",
  "description",
  "reference",
  "note",
  "id",
] as const;
const ledgerColumns = [...sharedColumns, "fromAccount", "toAccount", "reason", "corrects", "id"] as const;

type Listed = Omit<Payment, "opened">;

/** The member's own words for what is not data. */
export type CsvWording = {
  timeZone: string;
  heading: (column: (typeof statementColumns | typeof ledgerColumns)[number]) => string;
  name: (label: string | null) => string;
  type: (type: Payment["type"]) => string;
  /** Why a description is missing, or cannot be taken at its word. */
  note: (payment: Payment) => string;
};

/** A spreadsheet knows only the keyboard's minus sign. */
const amountCell = (minutes: number) => showAmount(minutes).replace("−", "-");

function sharedCells(wording: CsvWording) {
  const clock = wallClock(wording.timeZone);
  return (payment: Listed, minutes: number): CsvCell[] => [
    clock(new Date(payment.paidAt)),
    wording.name(payment.fromName),
    wording.name(payment.toName),
    wording.type(payment.type),
    amountCell(minutes),
    minutes,
  ];
}

/** The byte order mark makes Excel read it as UTF-8. */
export const csvFile = (rows: CsvCell[][]) => new Blob(["\uFEFF", csvLines(rows)], { type: "text/csv;charset=utf-8" });

export function statementCsv(lines: StatementLine[], wording: CsvWording): Blob {
  const cells = sharedCells(wording);
  const rows = lines.map((line) => {
    const { text = "", reference = "" } = line.opened?.ok ? line.opened.content : {};
    const balance = [amountCell(line.balanceMinutes), line.balanceMinutes];
    return [...cells(line, line.changeMinutes), ...balance, text, reference, wording.note(line), line.id];
  });
  return csvFile([statementColumns.map(wording.heading), ...rows]);
}

/** Every payment of the community, oldest first, without descriptions. For admins. */
export async function ledgerCsv({ api }: Session, wording: CsvWording, { onProgress, signal }: ExportProgress = {}) {
  const cells = sharedCells(wording);
  const rows: CsvCell[][] = [];
  let cursor: StatementQuery["cursor"];
  do {
    const page = await api.payments.export.mutate({ cursor });
    signal?.throwIfAborted();
    for (const payment of page.payments) {
      const { amountMinutes, fromAccountId, toAccountId, reason, correctsId, id } = payment;
      rows.push([...cells(payment, amountMinutes), fromAccountId, toAccountId, reason, correctsId, id]);
    }
    onProgress?.(rows.length);
    cursor = page.nextCursor;
  } while (cursor);
  return csvFile([ledgerColumns.map(wording.heading), ...rows.reverse()]);
}
