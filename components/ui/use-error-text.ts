import { useCallback } from "react";
import { useLocale, useTranslations } from "use-intl";
import { showWait } from "@/protocol/durations";
import { isAppError } from "@/protocol/errors";
import { FormProblem } from "./form-problem";

/** Gives the sentence for anything thrown. */
export function useErrorText(): (error: unknown) => string {
  const t = useTranslations("errors");
  const common = useTranslations("common");
  const locale = useLocale();
  return useCallback(
    (error) => {
      if (error instanceof FormProblem) return error.message;
      if (error instanceof Error && error.name === "ChunkLoadError") return t("script_failed");
      const seconds = isAppError(error, "rate_limited") && error.details.retryAfterSeconds;
      if (seconds) return common("mustWait", { wait: showWait(Number(seconds), locale) });
      return isAppError(error) && t.has(error.code) ? t(error.code, error.details) : t("unexpected");
    },
    [t, common, locale],
  );
}
