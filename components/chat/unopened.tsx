import { MessageCircleOff } from "lucide-react";
import { useTranslations } from "use-intl";
import { isAppError } from "@/protocol/errors";
import { EmptyState } from "../ui/empty-state";
import { ErrorState } from "../ui/query-state";
import { ChatLink } from "./navigation";

/** Why a chat did not open. */
export function Unopened({ error, onRetry }: { error: unknown; onRetry: () => unknown }) {
  const t = useTranslations("chat");
  const back = (
    <ChatLink href="/chat" className="link">
      {t("allChats")}
    </ChatLink>
  );
  if (isAppError(error, "not_found", "invalid_input")) {
    return (
      <EmptyState icon={MessageCircleOff} title={t("missing.title")} action={back}>
        {t("missing.body")}
      </EmptyState>
    );
  }
  return (
    <div className="m-auto flex max-w-md flex-col items-center gap-3 p-4">
      <ErrorState error={error} onRetry={onRetry} />
      {back}
    </div>
  );
}
