/** Which column holds which field. */
import { type Field, NO_COLUMN } from "./answers";
import type { Findings } from "./findings";
import { keyOf, mentions, names, namesOtherNumbers } from "./headings";
import type { Table } from "./table";

/** Counted from 0. */
export type Columns = Partial<Record<Field, number>>;

type Wanted = {
  fields: readonly Field[];
  required: readonly Field[];
  /** Where a known layout has the fields that the headings do not name. */
  layout?: Columns;
};

/** An optional field with no heading of its own is asked about if a spare column holds values like these. */
const looks: Partial<Record<Field, RegExp>> = {
  email: /@/,
  phone: /^[+(\d][\d ()./-]{8,}$/,
  balance: /^[-−+(]?\d{1,6}([.,:]\d+)?\)? ?\p{L}{0,7}$/u,
  description: /\p{L}/u,
};

/** Nothing unless every field is settled. */
export function findColumns({ header, rows }: Table, wanted: Wanted, findings: Findings): Columns | undefined {
  const { fields, required, layout = {} } = wanted;
  const given = findings.answers.columns ?? {};
  const indexes = [...header.cells.keys()];
  const headingOf = (index: number) => header.cells[index] ?? "";
  const named = (field: Field) => indexes.filter((index) => names(headingOf(index), field));
  const spare = indexes.filter(
    (index) => !fields.some((field) => names(headingOf(index), field) || layout[field] === index),
  );

  function resembles(index: number, field: Field): boolean {
    const pattern = looks[field];
    if (!pattern || namesOtherNumbers(headingOf(index))) return false;
    if (mentions(headingOf(index), field)) return true;
    const values = rows.map(({ cells }) => cells[index] ?? "").filter(Boolean);
    const countsRows = headingOf(index) === "" && index === 0;
    return !countsRows && values.filter((value) => pattern.test(value)).length > values.length / 2;
  }

  const columns: Columns = {};
  let settled = true;
  const refuse: Findings["problem"] = (...problem) => {
    settled = false;
    findings.problem(...problem);
  };

  function choose(field: Field): number | undefined {
    const answer = given[field];
    const optional = !required.includes(field);
    const own = named(field);
    const sure = own.length === 1 ? own[0] : layout[field];
    const doubtful = () => spare.filter((index) => (optional ? resembles(index, field) : headingOf(index) !== ""));
    const candidates = sure !== undefined ? [] : own.length > 1 ? own : doubtful();
    // A column that was given to one field is no longer in doubt for another.
    const open = candidates.filter((index) => !fields.some((other) => other !== field && picked(other) === index));
    if (open.length > 0) {
      const answered = answer !== undefined;
      const numbers = open.map((index) => index + 1);
      findings.questions.push({ topic: "column", field, line: header.line, candidates: numbers, optional, answered });
      if (!answered) return void (settled = false);
    }
    if (answer !== undefined && answer !== NO_COLUMN) {
      return picked(field) ?? refuse(header.line, "noSuchColumn", { value: answer }, field);
    }
    const isTaken = sure !== undefined && fields.some((other) => picked(other) === sure);
    const index = answer === undefined && !isTaken ? sure : undefined;
    return index === undefined && !optional ? refuse(header.line, "missingColumn", {}, field) : index;
  }

  function picked(field: Field): number | undefined {
    const answer = given[field];
    if (answer === undefined || answer === NO_COLUMN) return undefined;
    if (/^\d+$/.test(answer)) return indexes[Number(answer) - 1];
    const matches = indexes.filter((index) => keyOf(headingOf(index)) === keyOf(answer));
    return matches.length === 1 ? matches[0] : undefined;
  }

  for (const field of fields) {
    const index = choose(field);
    if (index === undefined) continue;
    if (Object.values(columns).includes(index)) refuse(header.line, "columnUsedTwice", { value: headingOf(index) });
    columns[field] = index;
  }
  return settled ? columns : undefined;
}
