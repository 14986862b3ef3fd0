import { useCallback } from "react";
import { useTranslations } from "use-intl";
import { isAppError } from "@/protocol/errors";

/** A problem that a form found by itself, already in the member's language. */
export class FormProblem extends Error {
  constructor(
    sentence: string,
    readonly field?: string,
  ) {
    super(sentence);
  }
}

/** Gives the sentence for anything thrown. */
export function useErrorText(): (error: unknown) => string {
  const t = useTranslations("errors");
  return useCallback(
    (error) => {
      if (error instanceof FormProblem) return error.message;
      return isAppError(error) && t.has(error.code) ? t(error.code, error.details) : t("unexpected");
    },
    [t],
  );
}
