import { type Field, NO_COLUMN } from "./answers";
import type { Problem, Question } from "./findings";
import type { Layout } from "./sheet";

/** Gives the text under a key of `import` in the messages. */
type Translate = (
  key: `problems.${Problem["code"]}` | `questions.${Question["topic"]}` | `fields.${Field}`,
  values?: Problem["values"],
) => string;

export const problemText = (t: Translate, { code, field, values }: Problem) =>
  t(`problems.${code}`, field ? { ...values, field: t(`fields.${field}`) } : values);

export const questionText = (t: Translate, question: Question) =>
  t(
    `questions.${question.topic}`,
    question.topic === "column" ? { field: t(`fields.${question.field}`) } : question.values,
  );

/** The answers that a question about a column allows. */
export const columnChoices = ({ candidates, optional }: Extract<Question, { topic: "column" }>) => [
  ...candidates.map(String),
  ...(optional ? [NO_COLUMN] : []),
];

export const headingsLeftOut = ({ headings, columns }: Layout) =>
  headings.filter((heading, index) => heading !== "" && !Object.values(columns).includes(index));
