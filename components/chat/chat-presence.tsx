"use client";

import { useRouter } from "next/navigation";
import { useEffect, useEffectEvent } from "react";
import { useTranslations } from "use-intl";
import { chatListOf, totalUnread } from "@/client/chat/chat-list";
import type { Conversation } from "@/client/chat/conversations";
import { outboxOf } from "@/client/chat/outbox";
import { unsentFilesOf } from "@/client/chat/unsent-files";
import { preferencesTopic } from "@/protocol/chat/topics";
import { useSession, useTRPC } from "../session/session";
import { useLiveRefresh } from "../session/use-live";
import { useTitleCount } from "../ui/document-title";
import { useWatched } from "../ui/use-watched";
import { warnOnLeaving } from "../ui/warn-on-leaving";
import { notify, wantsNotifications } from "./notifications";

/** What chat does on every page: send what is waiting, count what is unread, and notify. */
export function ChatPresence() {
  const t = useTranslations("chat");
  const session = useSession();
  const router = useRouter();
  const list = chatListOf(session);
  useTitleCount(totalUnread(useWatched(list).conversations));
  useLiveRefresh(preferencesTopic, useTRPC().chat.preferences.queryKey());
  const wouldLoseFile = useWatched(unsentFilesOf(session)).some(({ onlyHere }) => onlyHere);
  useEffect(() => (wouldLoseFile ? warnOnLeaving() : undefined), [wouldLoseFile]);

  const onArrival = useEffectEvent(async ({ id, muted, lastEntry }: Conversation) => {
    const watching = document.hasFocus() && location.pathname === `/chat/${id}`;
    if (muted || watching || !(await wantsNotifications(session))) return;
    const title = t("notification", { name: lastEntry?.authorName ?? t("formerMember") });
    notify(title, id, () => router.push(`/chat/${id}`));
  });

  useEffect(() => {
    const outbox = outboxOf(session);
    outbox.start();
    const stops = [
      outbox.stop,
      outbox.onSent(({ chat }) => list.noteChange(chat.id)),
      list.start(),
      list.onArrival((conversation) => void onArrival(conversation)),
    ];
    return () => stops.forEach((stop) => stop());
  }, [session, list]);

  return null;
}
