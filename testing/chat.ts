import { type ChatRef, readHistory } from "@/client/chat/conversations";
import type { ChatEntry } from "@/client/chat/entries";
import type { Session } from "@/client/session";

/** Each message's text, or else "deleted" or the reason why it does not open. */
export const textsOf = (entries: ChatEntry[]) =>
  entries
    .filter(({ type }) => type === "text" || type === "deleted")
    .map(({ type, opened }) => (opened ? (opened.ok ? opened.content.text : opened.reason) : type));

export const entriesIn = async (session: Session, chat: ChatRef) => (await readHistory(session, chat.id)).entries;

export const textsIn = async (session: Session, chat: ChatRef) => textsOf(await entriesIn(session, chat));
