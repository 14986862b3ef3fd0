import { useTranslations } from "use-intl";
import { NO_COLUMN } from "@/protocol/import/answers";
import type { Report } from "./report";

/** Gives the option for a column's number, or for no column. */
export function useColumnOption({ layout }: Report) {
  const t = useTranslations("import.layout");
  return (value: string) => {
    const number = Number(value);
    const label =
      value === NO_COLUMN ? t("none") : t("column", { heading: layout?.headings[number - 1] ?? "", number });
    return { value, label };
  };
}
