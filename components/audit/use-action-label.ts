import { useTranslations } from "use-intl";
import { auditActions } from "@/protocol/audit/actions";

/** An action that this release does not know shows under its stored name. */
export function useActionLabel(): (action: string) => string {
  const t = useTranslations("audit.actions");
  return (action) => {
    const known = auditActions.find((name) => name === action);
    return known ? t(known) : action;
  };
}
