import { useTranslations } from "use-intl";
import { parseAmount, type ParsedAmount, showAmount } from "@/protocol/ledger/amount";
import { limits } from "@/protocol/limits";
import { Actions, Button } from "../ui/button";
import type { FieldProps } from "../ui/field";
import { useFieldError } from "../ui/form";
import { FormProblem } from "../ui/form-problem";
import { TextField } from "../ui/text-field";

function useProblemText() {
  const t = useTranslations("ledger.amount");
  return (parsed: Exclude<ParsedAmount, { kind: "minutes" }>) =>
    t(parsed.kind === "ambiguous" ? "ambiguous" : parsed.reason, { most: showAmount(limits.amountMinutes) });
}

/** For a form's `onSubmit`: the minutes in a field's text. @throws FormProblem at that field */
export function useAmountReader() {
  const problemText = useProblemText();
  return (text: string, fieldName: string, options?: { allowZero: boolean }): number => {
    const parsed = parseAmount(text, options);
    if (parsed.kind !== "minutes") throw new FormProblem(problemText(parsed), fieldName);
    return parsed.minutes;
  };
}

type AmountFieldProps = FieldProps & { value: string; onChange: (text: string) => void; placeholder?: string };

/** Hours and minutes, typed freely. Where "1.30" could mean two things, it asks which. */
export function AmountField({ value, onChange, name, className, ...props }: AmountFieldProps) {
  const t = useTranslations("ledger.amount");
  const parsed = parseAmount(value);
  const problemText = useProblemText();
  const submitError = useFieldError(name);
  // The last submission's complaint goes as soon as it no longer fits the text.
  const error = parsed.kind !== "minutes" && problemText(parsed) === submitError ? submitError : undefined;
  const inWords = (minutes: number) => t("inWords", { hours: Math.floor(minutes / 60), minutes: minutes % 60 });
  const readings = parsed.kind === "ambiguous" ? [parsed.clockMinutes, parsed.decimalMinutes ?? []].flat() : [];
  return (
    <div className={className}>
      <TextField
        autoComplete="off"
        maxLength={limits.nameChars}
        hint={parsed.kind === "minutes" ? inWords(parsed.minutes) : t("hint")}
        error={error}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        {...props}
      />
      {readings.length > 0 && (
        <div role="status" className="mt-2 flex flex-col gap-2">
          <p className="text-sm font-medium">{t("which")}</p>
          <Actions>
            {readings.map((minutes) => (
              <Button key={minutes} size="sm" onClick={() => onChange(showAmount(minutes))}>
                {showAmount(minutes)} ({inWords(minutes)})
              </Button>
            ))}
          </Actions>
        </div>
      )}
    </div>
  );
}
