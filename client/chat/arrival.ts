/** A message that came with its live event, and so needs no request. */
import { mostUnreadCounted } from "@/protocol/chat/conversation";
import type { WireConversation, WireEntry } from "@/protocol/chat/wire";

/** The conversation as the server has it once the entry is added. Null unless nothing lies between the two. */
export function withArrival(known: WireConversation, entry: WireEntry, memberId: string): WireConversation | null {
  if (known.left || entry.change !== known.lastChange + 1) return null;
  return {
    ...known,
    lastChange: entry.change,
    lastEntry: entry,
    lastEntryAt: entry.createdAt,
    unread: Math.min(known.unread + (entry.authorId === memberId ? 0 : 1), mostUnreadCounted),
    archived: known.archived && known.muted,
    listed: true,
  };
}
