import { useTranslations } from "use-intl";
import { memberIdOf } from "@/protocol/party";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { useOpenChat } from "./open-chat";

/** Stands in for the composer, and says why. */
export function WritingClosed({ blocked, deleted }: { blocked: boolean; deleted: boolean }) {
  const t = useTranslations("chat");
  const outboxText = useTranslations("outbox");
  const { api } = useSession();
  const { left, other } = useOpenChat().conversation;
  const memberId = other && memberIdOf(other);
  return (
    <div className="flex flex-wrap items-center justify-center gap-3 border-t bg-surface p-4 text-center text-muted">
      <p role="status">
        {deleted
          ? outboxText("memberDeleted")
          : t(blocked ? "closed.blocked" : left ? "closed.left" : "closed.adminsOnly")}
      </p>
      {blocked && memberId && (
        <ActionButton size="sm" onAction={() => api.chat.setBlocked.mutate({ memberId, blocked: false })}>
          {t("menu.unblock")}
        </ActionButton>
      )}
    </div>
  );
}
