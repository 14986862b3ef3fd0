"use client";

import { useTranslations } from "use-intl";
import { chatListOf, totalUnread } from "@/client/chat/chat-list";
import { useSession } from "../session/session";
import { CountBadge } from "../ui/badge";
import { useWatched } from "../ui/use-watched";

export function UnreadBadge() {
  const t = useTranslations("chat");
  const count = totalUnread(useWatched(chatListOf(useSession())).conversations);
  return <CountBadge count={count} label={t("unreadCount", { count })} />;
}
