import { useEffect, useSyncExternalStore } from "react";
import { chatListOf } from "@/client/chat/chat-list";
import { useSession } from "../session/session";

function onVisibility(listener: () => void) {
  document.addEventListener("visibilitychange", listener);
  return () => document.removeEventListener("visibilitychange", listener);
}

/** Marks the conversation as read up to a position that is on the screen, once the tab can be seen. */
export function useMarkRead(conversationId: string, position: number | undefined): void {
  const session = useSession();
  const hidden = useSyncExternalStore(onVisibility, () => document.hidden);
  useEffect(() => {
    if (position !== undefined && !hidden) chatListOf(session).markRead(conversationId, position);
  }, [session, conversationId, position, hidden]);
}
