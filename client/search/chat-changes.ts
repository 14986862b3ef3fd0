/** What has happened in the member's chats since the index read them, so that one deletion does not cost reading them all. */
import { messageBody } from "@/protocol/chat/kinds";
import { limits } from "@/protocol/limits";
import type { Subject } from "@/protocol/party";
import { type Conversation, listConversations, readChanges, readHistory } from "../chat/conversations";
import type { ChatEntry } from "../chat/entries";
import type { Session } from "../session";
import { entriesOf, type RecordEntry, recordKey } from "./search-index";

/** By record key. Null for a message that has gone. */
type Messages = Map<string, RecordEntry | null>;

export function createChatChanges(session: Session) {
  /** By id, each as of its `lastChange`. */
  const chats = new Map<string, Conversation>();
  /** By circle. `whole`: these are all of its messages, and not only those that changed. */
  const changes = new Map<Subject, { whole: boolean; messages: Messages }>();
  /** The chats with news that has not been fetched. */
  const stale = new Set<string>();
  let listed = false;

  function note(messages: Messages, { id: chatId, subject }: Conversation, entries: ChatEntry[]) {
    for (const { id, createdAt: at, opened, expiresAtMs } of entries) {
      const record = { id, at, href: `/chat/${chatId}?message=${id}`, facts: { conversation: subject }, expiresAtMs };
      const [found = null] = opened ? entriesOf(messageBody, [{ ...record, opened }]) : [];
      messages.set(recordKey(messageBody.kind, id), found);
    }
  }

  async function readWhole(id: string) {
    const messages: Messages = new Map();
    const limit = limits.largestPageSize;
    let page = await readHistory(session, id, { limit });
    const chat = page.conversation;
    note(messages, chat, page.entries);
    while (page.hasOlder && page.entries[0]) {
      page = await readHistory(session, id, { before: page.entries[0].position, limit });
      note(messages, chat, page.entries);
    }
    chats.set(id, chat);
    changes.set(chat.subject, { whole: true, messages });
  }

  async function readOn(id: string) {
    const known = chats.get(id);
    // For one who has left the numbers stand still.
    if (!known || known.left) return readWhole(id);
    const changed = changes.get(known.subject) ?? { whole: false, messages: new Map() };
    changes.set(known.subject, changed);
    for (let since = known.lastChange; ;) {
      const { conversation: chat, entries, through } = await readChanges(session, id, since);
      if (chat.left || chat.hiddenThrough !== known.hiddenThrough || chat.lastChange < since) return readWhole(id);
      note(changed.messages, chat, entries);
      if (through >= chat.lastChange || through <= since) return void chats.set(id, chat);
      since = through;
    }
  }

  return {
    chats: () => [...chats.values()],
    markStale: (id: string) => void stale.add(id),

    /** Finds where each chat stands, and from the second time on, which have moved or are no longer the member's. */
    async list() {
      const lost = new Map(chats);
      for await (const page of listConversations(session)) {
        for (const chat of page) {
          const { id, left, lastChange, hiddenThrough } = chat;
          const known = chats.get(id);
          lost.delete(id);
          if (!listed && !stale.has(id)) chats.set(id, chat);
          else if (left || lastChange !== known?.lastChange || hiddenThrough !== known.hiddenThrough) stale.add(id);
        }
      }
      for (const { id, subject } of lost.values()) {
        chats.delete(id);
        stale.delete(id);
        changes.set(subject, { whole: true, messages: new Map() });
      }
      listed = true;
    },

    async catchUp() {
      for (const id of stale) {
        stale.delete(id);
        await readOn(id).catch((error: unknown) => {
          stale.add(id);
          throw error;
        });
      }
    },

    /** The messages as they are now, given those that the index read. */
    applyTo(read: RecordEntry[]): RecordEntry[] {
      const kept = read.filter(({ circle, key }) => {
        const changed = circle && changes.get(circle);
        return !changed || !(changed.whole || changed.messages.has(key));
      });
      const newer = [...changes.values()].flatMap(({ messages }) => [...messages.values()]);
      return kept.concat(newer.filter((entry) => entry !== null));
    },
  };
}
