import { useQuery } from "@tanstack/react-query";
import type { Conversation } from "@/client/chat/conversations";
import { memberIdOf } from "@/protocol/party";
import { useTRPC } from "../session/session";

/** `ChatPresence` keeps them fresh. */
export function usePreferences() {
  return useQuery(useTRPC().chat.preferences.queryOptions(undefined, { staleTime: Infinity }));
}

/** Whom the member can block from this chat, and whether they have. A block is personal, so an organisation's seat has none. */
export function useBlock({ seat, other }: Conversation) {
  const memberId = other && memberIdOf(seat) ? memberIdOf(other) : null;
  const blocked = usePreferences().data?.blocked.some(({ id }) => id === memberId) ?? false;
  return { blockableId: memberId, blocked };
}
