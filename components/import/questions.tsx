import { useTranslations } from "use-intl";
import { choices } from "@/protocol/import/answers";
import type { Question } from "@/protocol/import/findings";
import { columnChoices, questionText } from "@/protocol/import/wording";
import { Section } from "../ui/card";
import { RadioGroup } from "../ui/radio-group";
import type { AnswerProps } from "./report";
import { useColumnOption } from "./use-column-option";

/** None has an answer to begin with, and each stays once it has one, so that it can be changed. */
export function Questions({ report, answers, onAnswers }: AnswerProps) {
  const t = useTranslations("import");
  const columnOption = useColumnOption(report);
  if (report.questions.length === 0) return null;

  function ask(question: Question) {
    const message = questionText(t, question);
    if (question.topic === "column") {
      const { field } = question;
      return (
        <RadioGroup
          key={field}
          label={message}
          options={columnChoices(question).map(columnOption)}
          value={answers.columns?.[field] ?? ""}
          onChange={(column) => onAnswers({ ...answers, columns: { ...answers.columns, [field]: column } })}
        />
      );
    }
    const { topic, line } = question;
    return (
      <RadioGroup<string>
        key={topic}
        label={line === null ? message : t("atLine", { line, message })}
        options={choices[topic].map((value) => ({ value, label: t(`choices.${value}`) }))}
        value={answers[topic] ?? ""}
        onChange={(choice) => onAnswers({ ...answers, [topic]: choice })}
      />
    );
  }

  return (
    <Section title={t("questions.title")}>
      <div className="flex flex-col gap-5 wrap-anywhere">{report.questions.map(ask)}</div>
    </Section>
  );
}
