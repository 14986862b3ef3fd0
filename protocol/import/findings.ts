/** What stands between a file and its import. The sentences are in messages/en/import.json, under these names. */
import type { Answers, Field, Topic } from "./answers";

type ProblemCode =
  | "tooLarge"
  | "tooManyRows"
  | "tooManyColumns"
  | "workbook"
  | "notText"
  | "empty"
  | "damagedText"
  | "noHeader"
  | "noRows"
  | "noSuchColumn"
  | "missingColumn"
  | "columnUsedTwice"
  | "quotes"
  | "extraCells"
  | "loneCell"
  | "missingValue"
  | "tooLong"
  | "badName"
  | "badEmail"
  | "badPhone"
  | "repeatedEmail"
  | "repeatedName"
  | "badAmount"
  | "notClock"
  | "amountTooLarge"
  | "totalTooLarge"
  | "notPositive"
  | "badDate"
  | "dateAgainstOrder"
  | "futureDate"
  | "emailDomain"
  | "sameMember"
  | "awaitingApproval"
  | "severalNamesakes"
  | "otherName"
  | "otherBalance"
  | "historyCounted"
  | "unknownParty"
  | "ambiguousParty"
  | "closedAccount"
  | "sameAccount";

type Values = Record<string, string | number>;

/** `line` counts as a text editor does, and is null for the file as a whole. */
export type Problem = { line: number | null; code: ProblemCode; field?: Field; values: Values };

export type Question = { line: number | null; answered: boolean } & (
  | { topic: Topic; values: Values }
  /** The candidates are column numbers, counted from 1. */
  | { topic: "column"; field: Field; candidates: number[]; optional: boolean }
);

const quotedChars = 80;

const shortened = (values: Values): Values =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      name,
      typeof value === "string" && value.length > quotedChars ? `${value.slice(0, quotedChars)}…` : value,
    ]),
  );

export type Findings = {
  answers: Answers;
  questions: Question[];
  /** In order of line. */
  problems(): Problem[];
  isClear(): boolean;
  /** Gives nothing, for a reader to return in place of its value. */
  problem(line: number | null, code: ProblemCode, values?: Values, field?: Field): undefined;
  /** Gives the answer if there is one. A topic is asked once, about the first line that raises it. */
  ask<Of extends Topic>(topic: Of, line: number | null, values?: Values): Answers[Of];
  /** To add to in a transaction, which may be run again. */
  copy(): Findings;
};

export function createFindings(answers: Answers, problems: Problem[] = [], questions: Question[] = []): Findings {
  return {
    answers,
    questions,
    problems: () => problems.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0)),
    isClear: () => problems.length === 0 && questions.every(({ answered }) => answered),
    problem(line, code, values = {}, field) {
      problems.push({ line, code, field, values: shortened(values) });
    },
    ask(topic, line, values = {}) {
      if (!questions.some((question) => question.topic === topic)) {
        questions.push({ topic, line, values: shortened(values), answered: answers[topic] !== undefined });
      }
      return answers[topic];
    },
    copy: () => createFindings(answers, [...problems], [...questions]),
  };
}
