/** The index of an open search page. What is deleted, edited or expired leaves it as it leaves its own page. */
import { roleTopic } from "@/protocol/admin/members";
import { privatePostBody, privateReplyBody } from "@/protocol/board/kinds";
import { boardTopic } from "@/protocol/board/post";
import { groupDetails, messageBody } from "@/protocol/chat/kinds";
import { changeTopic, viewTopic } from "@/protocol/chat/topics";
import { DAY_MS } from "@/protocol/durations";
import { documentDetails } from "@/protocol/files/kinds";
import { documentTopic } from "@/protocol/files/stored-file";
import { organisationTopic } from "@/protocol/organisations/organisation";
import { memberDeletedTopic } from "@/protocol/profiles/profile";
import type { Conversation } from "../chat/conversations";
import { takeTurns } from "../in-turn";
import type { Session } from "../session";
import { watched } from "../watched";
import { createChatChanges } from "./chat-changes";
import { buildIndex, emptyIndex, joined, POSTS, type SearchIndex } from "./search-index";

/** Each is read again as a whole when something in it changes, but for the messages, which follow their numbers. */
const parts = ["messages", "groups", "board", "files", "rest"] as const;
type Part = (typeof parts)[number];

const partOf: Record<string, Part> = {
  [messageBody.kind]: "messages",
  [groupDetails.kind]: "groups",
  [POSTS]: "board",
  [privatePostBody.kind]: "board",
  [privateReplyBody.kind]: "board",
  [documentDetails.kind]: "files",
};

type State = { index: SearchIndex; chats: Conversation[]; reading: boolean; error: unknown };

export function createLiveIndex(session: Session) {
  const state = watched<State>({ index: emptyIndex, chats: [], reading: true, error: undefined });
  const chatChanges = createChatChanges(session);
  const inTurn = takeTurns();
  const indexes = new Map<Part, SearchIndex>();
  const reads = new Map<Part, AbortController>();
  const readOnce = new Set<Part>();
  const errors = new Map<Part | "chats", unknown>();
  let expiry: ReturnType<typeof setTimeout> | undefined;
  let running = false;

  function show() {
    clearTimeout(expiry);
    if (!running) return;
    const all = joined(
      parts.map((part) => {
        const index = indexes.get(part) ?? emptyIndex;
        return part === "messages" ? { ...index, records: chatChanges.applyTo(index.records) } : index;
      }),
    );
    const nowMs = Date.now();
    const records = all.records.filter(({ expiresAtMs }) => (expiresAtMs ?? Infinity) > nowMs);
    const dueMs = records.reduce((due, { expiresAtMs }) => Math.min(due, expiresAtMs ?? due), Infinity);
    // `setTimeout` runs at once if asked to wait more than 24 days.
    if (dueMs < Infinity) expiry = setTimeout(show, Math.min(dueMs - nowMs, DAY_MS));
    state.set({
      index: { ...all, records },
      chats: chatChanges.chats(),
      reading: parts.some((part) => !readOnce.has(part) && !errors.has(part)),
      error: [...errors.values()][0],
    });
  }

  /** The first reading shows page by page. A later one takes the earlier one's place when it is complete. */
  async function read(part: Part) {
    if (!running) return;
    reads.get(part)?.abort();
    const reading = new AbortController();
    reads.set(part, reading);
    errors.delete(part);
    function onGrowth(index: SearchIndex) {
      if (readOnce.has(part)) return;
      indexes.set(part, index);
      show();
    }
    try {
      const index = await buildIndex(session, onGrowth, reading.signal, (name) => (partOf[name] ?? "rest") === part);
      reading.signal.throwIfAborted();
      indexes.set(part, index);
      readOnce.add(part);
    } catch (error) {
      if (!reading.signal.aborted) errors.set(part, error);
    }
    show();
  }

  const groupNames = () => String(chatChanges.chats().flatMap(({ wire, left }) => (left ? [] : (wire.details ?? []))));

  function followChats({ relist = false } = {}) {
    return inTurn(async () => {
      if (!running) return;
      try {
        if (relist) await chatChanges.list();
        const names = groupNames();
        await chatChanges.catchUp();
        if (groupNames() !== names) void read("groups");
        errors.delete("chats");
      } catch (error) {
        errors.set("chats", error);
      }
      show();
    });
  }

  function noteChat({ conversationId }: { conversationId: string }) {
    chatChanges.markStale(conversationId);
    return followChats({ relist: errors.has("chats") });
  }

  /** For the start, for after a failure, and for whenever events may have been missed or the member's reach has changed. */
  function refresh() {
    void followChats({ relist: true });
    for (const part of parts) if (part !== "messages" || !reads.has(part) || errors.has(part)) void read(part);
  }

  return {
    get: state.get,
    subscribe: state.subscribe,
    refresh,
    /** Builds the index and follows it, until the function that it returns is called. */
    start(): () => void {
      const { live } = session;
      const subscriptions = [
        live.onConnected(refresh),
        live.on(roleTopic, refresh),
        live.on(organisationTopic, refresh),
        live.on(memberDeletedTopic, () => read("rest")),
        live.on(boardTopic, () => read("board")),
        live.on(documentTopic, () => read("files")),
        live.on(changeTopic, noteChat),
        live.on(viewTopic, (event) => event.readOnly || noteChat(event)),
      ];
      running = true;
      refresh();
      return () => {
        running = false;
        for (const unsubscribe of subscriptions) unsubscribe();
        for (const reading of reads.values()) reading.abort();
        reads.clear();
        clearTimeout(expiry);
      };
    },
  };
}
