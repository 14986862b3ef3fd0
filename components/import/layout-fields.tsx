import { useTranslations } from "use-intl";
import { choices, fieldsOf, NO_COLUMN } from "@/protocol/import/answers";
import { Card } from "../ui/card";
import { Select } from "../ui/select";
import type { AnswerProps } from "./report";
import { useColumnOption } from "./use-column-option";

/** For a heading that was misunderstood, or a unit that the file does not state. */
export function LayoutFields({ report, answers, onAnswers }: AnswerProps) {
  const t = useTranslations("import");
  const columnOption = useColumnOption(report);
  const { layout, kind } = report;
  if (!layout) return null;
  const options = [NO_COLUMN, ...layout.headings.map((_, index) => String(index + 1))].map(columnOption);
  return (
    <Card>
      <details>
        <summary className="cursor-pointer font-medium">{t("layout.title")}</summary>
        <div className="mt-4 grid gap-4 sm:grid-cols-2">
          {fieldsOf[kind].map((field) => {
            const index = layout.columns[field];
            return (
              <Select
                key={field}
                label={t(`fields.${field}`)}
                options={options}
                value={answers.columns?.[field] ?? (index === undefined ? NO_COLUMN : String(index + 1))}
                onChange={(column) => onAnswers({ ...answers, columns: { ...answers.columns, [field]: column } })}
              />
            );
          })}
          {layout.unit && (
            <Select
              label={t("layout.unit")}
              options={choices.unit.map((value) => ({ value, label: t(`choices.${value}`) }))}
              value={answers.unit ?? layout.unit}
              onChange={(unit) => onAnswers({ ...answers, unit })}
            />
          )}
        </div>
      </details>
    </Card>
  );
}
