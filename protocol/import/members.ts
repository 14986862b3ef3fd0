import { bareEmail, emailKey, emailSchema } from "../auth/email";
import { nameSchema } from "../auth/wire";
import { limits } from "../limits";
import { readAmount } from "./amounts";
import { type Choice, fieldsOf } from "./answers";
import { type Columns, findColumns } from "./columns";
import { decode } from "./decode";
import type { Findings } from "./findings";
import { names, namesTotal, unitIn } from "./headings";
import { cellOf, fits, nameKey, oneLine, rowsInUse, type Sheet, writtenEmailIn } from "./sheet";
import { readTable, type Row } from "./table";
import { likenessToTimeOverflow, timeOverflowColumns } from "./time-overflow";

export type MemberRow = {
  line: number;
  name: string;
  email: string | null;
  /** With any invisible characters that `email` has lost. */
  writtenEmail: string | null;
  phone: string | null;
  /** As written, such as "es". */
  language: string | null;
  balanceMinutes: number | null;
};

/** Beside one half of a name, "Name" may be the other half or the whole. */
function fullName(row: Row, columns: Columns): string {
  const name = cellOf(row, columns, "name");
  const first = cellOf(row, columns, "firstName");
  const last = `${cellOf(row, columns, "namePrefix")} ${cellOf(row, columns, "lastName")}`;
  const unlessInName = (part: string) => (` ${nameKey(name)} `.includes(` ${nameKey(part)} `) ? "" : part);
  const isWhole = name !== "" && columns.firstName !== undefined && columns.lastName !== undefined;
  if (isWhole) return oneLine(name);
  const parts = columns.lastName === undefined ? [first, last, name] : [first, name, last];
  return oneLine(parts.map((part) => (part === name ? name : unlessInName(part))).join(" "));
}

function readRow(row: Row, columns: Columns, unit: Choice<"unit"> | undefined, findings: Findings) {
  const { line } = row;
  const name = fullName(row, columns);
  const writtenEmail = writtenEmailIn(cellOf(row, columns, "email"));
  const email = bareEmail(writtenEmail);
  const phone = oneLine(cellOf(row, columns, "phone"));
  const balance = cellOf(row, columns, "balance");
  if (namesTotal(name) && email === "" && phone === "") return undefined;

  function nameIsSound() {
    if (name === "") return findings.problem(line, "missingValue", {}, "name");
    if (!fits(name, limits.nameChars, { line, field: "name" }, findings)) return false;
    return nameSchema.safeParse(name).success || findings.problem(line, "badName");
  }
  // 3.16E+10 is all that a spreadsheet leaves of a long number.
  const isMangled = /^\d[.,]\d+e\+?\d+$|\p{Cc}/iu.test(phone);
  const checks = [
    nameIsSound(),
    email === "" || emailSchema.safeParse(email).success || findings.problem(line, "badEmail", { value: email }),
    isMangled
      ? findings.problem(line, "badPhone", { value: phone })
      : fits(phone, limits.phoneChars, { line, field: "phone" }, findings),
  ];
  const balanceMinutes = balance === "" ? null : unit && readAmount({ line, value: balance, unit, findings });
  const language = cellOf(row, columns, "language") || null;
  const member = {
    line,
    name,
    email: email || null,
    writtenEmail: email ? writtenEmail : null,
    phone: phone || null,
    language,
  };
  return { member, balanceMinutes: checks.every(Boolean) ? balanceMinutes : undefined };
}

/** The rows that are sound. What is wrong with the others, or must be asked, goes to `findings`. */
export function readMembers(bytes: Uint8Array, findings: Findings): Sheet<MemberRow> {
  const text = decode(bytes, findings);
  const table = text === undefined ? undefined : readTable(text, fieldsOf.members, findings);
  if (!table) return { layout: null, rows: [] };
  const headings = table.header.cells;
  const likeness = likenessToTimeOverflow(table);
  const hasNameInParts = headings.some((heading) => names(heading, "firstName") || names(heading, "lastName"));
  const { firstName, lastName } = findings.answers.columns ?? {};
  const columns = findColumns(
    table,
    {
      fields: fieldsOf.members,
      required: hasNameInParts || firstName || lastName ? [] : ["name"],
      layout: likeness === "untouched" ? timeOverflowColumns : {},
    },
    findings,
  );
  if (!columns) return { layout: { headings, columns: {}, unit: null }, rows: [] };
  if ((columns.name ?? columns.firstName ?? columns.lastName) === undefined) {
    findings.problem(table.header.line, "missingColumn", {}, "name");
  }

  function findUnit(heading: string | undefined) {
    const stated = unitIn(heading ?? "");
    if (heading !== undefined && !stated && likeness === "perhaps") {
      return findings.ask("unit", table?.header.line ?? null, { value: heading });
    }
    return findings.answers.unit ?? stated ?? (likeness === "none" ? "hours" : "seconds");
  }
  const unit = findUnit(headings[columns.balance ?? -1]);

  const firstLines = new Map<string, number>();
  const rows = rowsInUse(table, columns).flatMap((row) => {
    const { member, balanceMinutes } = readRow(row, columns, unit, findings) ?? {};
    if (!member) return [];
    const { line, name, email } = member;
    const key = identityOf(name, email && emailKey(email));
    const other = firstLines.get(key);
    if (other === undefined) firstLines.set(key, line);
    else if (email) findings.problem(line, "repeatedEmail", { value: email, other });
    else if (name) findings.problem(line, "repeatedName", { value: name, other });
    return other === undefined && balanceMinutes !== undefined ? [{ ...member, balanceMinutes }] : [];
  });
  return { layout: { headings, columns, unit: unit ?? null }, rows };
}

/** Who a row is about, however the file was saved. Not the phone, whose zeros and plus a spreadsheet drops. */
export const identityOf = (name: string, email: string | null) => (email ? `email ${email}` : `name ${nameKey(name)}`);
