/** An edit, a reaction or a deletion that waits in the outbox: how it is made, and how it looks until then. */
import * as z from "zod";
import { AppError, isAppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import type { Session } from "../session";
import { type ChatRef, readHistory } from "./conversations";
import type { ChatEntry } from "./entries";
import { editMessage, react } from "./messages";

const onMessage = z.object({ messageId: idSchema });

export const changeSchema = z.discriminatedUnion("type", [
  onMessage.extend({
    type: z.literal("edit"),
    text: z.string().max(limits.messageChars),
    /** The text that the member saw. Null once they have asked to replace whatever is there. */
    replaces: z.string().nullable(),
  }),
  onMessage.extend({ type: z.literal("reaction"), emoji: z.string().min(1).max(limits.reactionChars).nullable() }),
  onMessage.extend({ type: z.enum(["deleteForMe", "deleteForEveryone"]) }),
]);
export type Change = z.infer<typeof changeSchema>;

async function edit(session: Session, chat: ChatRef, { messageId, text, replaces }: Change & { type: "edit" }) {
  const { entries } = await readHistory(session, chat.id, { around: messageId, limit: 1 });
  const entry = entries.find(({ id }) => id === messageId);
  if (!entry?.opened) throw new AppError("not_found");
  if (!entry.opened.ok) throw new AppError(entry.opened.reason === "unavailable" ? "unavailable" : "not_found");
  const present = entry.opened.content.text;
  if (present === text) return;
  if (replaces !== null && present !== replaces) throw new AppError("revision_conflict");
  await editMessage(session, chat, entry, text);
}

/** Safe to repeat after a lost answer. */
export async function makeChange(session: Session, chat: ChatRef, change: Change): Promise<void> {
  if (change.type === "edit") return edit(session, chat, change);
  try {
    if (change.type === "reaction") await react(session, chat, change.messageId, change.emoji);
    else await session.api.chat[change.type].mutate({ conversationId: chat.id, id: change.messageId });
  } catch (error) {
    // The message has gone, so there is nothing left to do.
    if (!isAppError(error, "not_found")) throw error;
  }
}

type Member = { id: string; name: string };

function withChange(entry: ChatEntry, change: Change, member: Member): ChatEntry | null {
  const { opened } = entry;
  switch (change.type) {
    case "deleteForMe":
      return null;
    case "deleteForEveryone":
      return { ...entry, type: "deleted", opened: null, reactions: [], replyToId: null, edited: false };
    case "edit":
      if (!opened?.ok) return entry;
      return { ...entry, edited: true, opened: { ...opened, content: { ...opened.content, text: change.text } } };
    case "reaction": {
      const { emoji } = change;
      const own = emoji === null || !opened ? [] : [{ emoji, authorId: member.id, authorName: member.name }];
      return { ...entry, reactions: [...entry.reactions.filter(({ authorId }) => authorId !== member.id), ...own] };
    }
  }
}

/** The entry as it will be once the member's changes are made, or null if they will no longer see it. */
export function withChanges(entry: ChatEntry, changes: Change[], member: Member): ChatEntry | null {
  return changes.reduce<ChatEntry | null>(
    (changed, change) => (changed?.id === change.messageId ? withChange(changed, change, member) : changed),
    entry,
  );
}
