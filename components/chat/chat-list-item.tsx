import clsx from "clsx";
import { BellOff, Clock } from "lucide-react";
import { memo } from "react";
import { useTranslations } from "use-intl";
import type { Conversation } from "@/client/chat/conversations";
import { memberIdOf } from "@/protocol/party";
import { useSession } from "../session/session";
import { CountBadge } from "../ui/badge";
import { DateTime } from "../ui/date-time";
import { Excerpt } from "./excerpt";
import { ChatAvatar, useChatTitle } from "./identity";
import { ChatLink } from "./navigation";

type Props = { conversation: Conversation; open: boolean; draft?: string; pending?: string; stuck: boolean };

function Preview({ conversation: { kind, lastEntry }, draft, pending, stuck }: Omit<Props, "open">) {
  const t = useTranslations("chat");
  const { member } = useSession();
  if (stuck) return <span className="text-danger">{t("status.stuck")}</span>;
  if (draft) {
    return (
      <>
        <span className="text-accent">{t("list.draft")}</span> <bdi>{draft}</bdi>
      </>
    );
  }
  if (pending) {
    return (
      <>
        <Clock role="img" aria-label={t("status.pending")} className="me-1 inline size-3.5" />
        {t("you")}: <bdi>{pending}</bdi>
      </>
    );
  }
  if (!lastEntry) return t("list.nothingYet");
  const mine = lastEntry.authorId === member.id;
  const named = lastEntry.type === "text" && (mine ? kind !== "self" : kind === "group");
  return (
    <>
      {named && (
        <>
          <bdi>{mine ? t("you") : (lastEntry.authorName ?? t("formerMember"))}</bdi>:{" "}
        </>
      )}
      <Excerpt entry={lastEntry} />
    </>
  );
}

export const ChatListItem = memo(function ChatListItem({ open, ...props }: Props) {
  const t = useTranslations("chat");
  const { conversation } = props;
  const { id, seat, names, unread, muted, lastEntryAt } = conversation;
  const title = useChatTitle()(conversation);
  const organisation = memberIdOf(seat) === null ? names[seat] : null;
  return (
    <li>
      <ChatLink
        href={`/chat/${id}`}
        aria-current={open ? "page" : undefined}
        className={clsx(
          "flex items-center gap-3 rounded-control p-2.5 -outline-offset-2",
          open ? "bg-sunken" : "hover:bg-sunken/60",
        )}
      >
        <ChatAvatar conversation={conversation} />
        <span className="flex min-w-0 flex-1 flex-col">
          <span className="flex items-baseline gap-2">
            <span dir="auto" className="min-w-0 flex-1 truncate text-left font-semibold">
              {title}
              {organisation && (
                <>
                  {" "}
                  <bdi className="text-sm font-normal text-muted">{t("list.for", { name: organisation })}</bdi>
                </>
              )}
            </span>
            <DateTime value={lastEntryAt} format="recent" className="shrink-0 text-xs text-muted" />
          </span>
          <span className="flex items-center gap-2">
            <span className={clsx("min-w-0 flex-1 truncate text-sm", unread > 0 ? "font-medium" : "text-muted")}>
              <Preview {...props} />
            </span>
            {muted && <BellOff role="img" aria-label={t("list.muted")} className="size-4 shrink-0 text-muted" />}
            <CountBadge count={unread} label={t("unreadCount", { count: unread })} />
          </span>
        </span>
      </ChatLink>
    </li>
  );
});
