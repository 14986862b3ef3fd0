import { useCallback } from "react";
import { useTranslations } from "use-intl";
import { isAppError } from "@/protocol/errors";
import { FormProblem } from "./form-problem";

/** Gives the sentence for anything thrown. */
export function useErrorText(): (error: unknown) => string {
  const t = useTranslations("errors");
  return useCallback(
    (error) => {
      if (error instanceof FormProblem) return error.message;
      if (error instanceof Error && error.name === "ChunkLoadError") return t("script_failed");
      return isAppError(error) && t.has(error.code) ? t(error.code, error.details) : t("unexpected");
    },
    [t],
  );
}
