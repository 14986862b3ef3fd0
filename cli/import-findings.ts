/** An import's problems and open questions, in words, each question with the flags that answer it. */
import { createTranslator } from "use-intl/core";
import messages from "@/messages/en/import.json";
import { choices, NO_COLUMN, type Topic } from "@/protocol/import/answers";
import type { Problem, Question } from "@/protocol/import/findings";
import type { Layout } from "@/protocol/import/sheet";
import { columnChoices, problemText, questionText } from "@/protocol/import/wording";

export const importText = createTranslator({ locale: "en", messages, namespace: "import" });

export const flagFor = (topic: Topic) => `--${topic.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function flagsFor(question: Question, layout: Layout | null): string[] {
  if (question.topic !== "column") {
    const flag = flagFor(question.topic);
    return choices[question.topic].map((choice) => `${flag} ${choice} (${importText(`choices.${choice}`)})`);
  }
  return columnChoices(question).map((choice) => {
    const meaning = choice === NO_COLUMN ? importText("layout.none") : layout?.headings[Number(choice) - 1];
    return `--column ${question.field}=${choice}${meaning ? ` (${meaning})` : ""}`;
  });
}

type Found = { problems: Problem[]; questions: Question[]; layout: Layout | null };

export function describeFindings({ problems, questions, layout }: Found) {
  const asked = questions
    .filter(({ answered }) => !answered)
    .map((question) => ({
      line: question.line,
      message: `${questionText(importText, question)} Add ${flagsFor(question, layout).join(" or ")}.`,
    }));
  const found = problems.map((problem) => ({ line: problem.line, message: problemText(importText, problem) }));
  return [...asked, ...found].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}
