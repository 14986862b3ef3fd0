/** All the member's conversations, kept up to date: the list, and the source of every unread count. */
import { changeTopic, viewTopic } from "@/protocol/chat/topics";
import type { WireConversation, WireEntry } from "@/protocol/chat/wire";
import { organisationTopic } from "@/protocol/organisations/organisation";
import { takeTurns } from "../in-turn";
import { perSession, type Session } from "../session";
import { watched } from "../watched";
import { withArrival } from "./arrival";
import { createBackoff, isPassing } from "./backoff";
import {
  type Conversation,
  listConversations,
  needsReopening,
  readConversation,
  openConversation,
} from "./conversations";

type ListState = { conversations: Conversation[] | null; error: unknown };

/** Lets the open chat's own request go first, and answers a burst of changes at once. */
const refreshDelayMs = 60;

const newestFirst = (a: Conversation, b: Conversation) =>
  b.lastEntryAt.localeCompare(a.lastEntryAt) || b.id.localeCompare(a.id);

function createChatList(session: Session) {
  const state = watched<ListState>({ conversations: null, error: null });
  const known = new Map<string, Conversation>();
  /** What this tab has shown, which the server may not know yet. */
  const readHere = new Map<string, number>();
  const unsentReads = new Set<string>();
  /** By conversation: the entries that came with its events, or null if it has to be fetched. */
  const stale = new Map<string, WireEntry[] | null>();
  const arrivalListeners = new Set<(conversation: Conversation) => void>();
  const inTurn = takeTurns();
  const backoff = createBackoff(() => void synchronise());
  let allStale = true;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let running = false;

  function asReadHere<Shape extends Conversation | WireConversation>(conversation: Shape): Shape {
    const read = (conversation.lastEntry?.position ?? 0) <= (readHere.get(conversation.id) ?? 0);
    return read && conversation.unread > 0 ? { ...conversation, unread: 0 } : conversation;
  }

  function show() {
    const conversations = [...known.values()].filter(({ listed }) => listed).map(asReadHere);
    state.update({ conversations: conversations.sort(newestFirst), error: null });
  }

  function take(conversations: Conversation[], announce: boolean) {
    for (const conversation of conversations) {
      const { id, lastEntry, unread } = conversation;
      const seen = Math.max(known.get(id)?.lastChange ?? 0, readHere.get(id) ?? 0);
      const arrived =
        unread > 0 &&
        lastEntry?.type === "text" &&
        lastEntry.position > seen &&
        lastEntry.authorId !== session.member.id;
      known.set(id, conversation);
      if (announce && arrived) for (const listener of arrivalListeners) listener(conversation);
    }
    show();
  }

  async function sendReads() {
    for (const conversationId of [...unsentReads]) {
      const position = readHere.get(conversationId) ?? 0;
      await session.api.chat.markRead.mutate({ conversationId, position });
      if (readHere.get(conversationId) === position) unsentReads.delete(conversationId);
    }
  }

  function update([id, arrivals]: [string, WireEntry[] | null]): Promise<Conversation> {
    const before = known.get(id)?.wire;
    const start = arrivals && before ? asReadHere(before) : null;
    const wire = arrivals?.reduce((last, entry) => last && withArrival(last, entry, session.member.id), start);
    return wire ? openConversation(session, wire) : readConversation(session, id);
  }

  async function refresh() {
    const changed = [...stale];
    const all = allStale;
    stale.clear();
    allStale = false;
    if (all) {
      const announce = state.get().conversations !== null;
      // Whoever leaves an organisation loses its chats.
      const lost = new Set(known.keys());
      for await (const page of listConversations(session)) {
        take(page, announce);
        for (const { id } of page) lost.delete(id);
      }
      for (const id of lost) {
        known.delete(id);
        unsentReads.delete(id);
      }
      if (lost.size > 0) show();
    } else if (changed.length > 0) {
      take(await Promise.all(changed.map(update)), true);
    }
  }

  function synchronise(): Promise<void> {
    return inTurn(async () => {
      if (!running) return;
      try {
        await refresh();
        await sendReads();
        backoff.reset();
      } catch (error) {
        allStale = true;
        state.update({ error });
        if (running && isPassing(error)) backoff.schedule();
      }
    });
  }

  function synchroniseSoon() {
    timer ??= setTimeout(() => {
      timer = undefined;
      void synchronise();
    }, refreshDelayMs);
  }

  function noteChange(conversationId: string, arrival?: WireEntry) {
    const earlier = stale.get(conversationId);
    stale.set(conversationId, arrival && earlier !== null ? [...(earlier ?? []), arrival] : null);
    synchroniseSoon();
  }

  function reload() {
    allStale = true;
    return synchronise();
  }

  async function reopenAll() {
    const closed = [...known.values()].filter(needsReopening);
    if (closed.length > 0)
      take(await Promise.all(closed.map((conversation) => openConversation(session, conversation.wire))), false);
  }

  /** A preview goes when its message is due, without waiting for the server's job. */
  function dropExpired() {
    for (const { id, lastEntry } of known.values())
      if ((lastEntry?.expiresAtMs ?? Infinity) <= Date.now()) noteChange(id);
  }

  return {
    get: state.get,
    subscribe: state.subscribe,
    reload,
    noteChange,
    /** Takes effect here at once, and reaches the server when it can. */
    markRead(conversationId: string, position: number) {
      if (position <= Math.max(readHere.get(conversationId) ?? 0, known.get(conversationId)?.readPosition ?? 0)) return;
      readHere.set(conversationId, position);
      unsentReads.add(conversationId);
      if (known.get(conversationId)?.unread) show();
      synchroniseSoon();
    },
    /** Calls back when a conversation has a new message from someone else. */
    onArrival(listener: (conversation: Conversation) => void) {
      arrivalListeners.add(listener);
      return () => void arrivalListeners.delete(listener);
    },

    /** Loads the list and follows it, until the function that it returns is called. */
    start(): () => void {
      const subscriptions = [
        session.live.onConnected(reload),
        session.live.on(changeTopic, (event) => noteChange(event.conversationId, event.entry)),
        session.live.on(viewTopic, (event) => noteChange(event.conversationId)),
        session.live.on(organisationTopic, reload),
        session.keyrings.subscribe(() => void inTurn(reopenAll)),
      ];
      const sweep = setInterval(dropExpired, 1000);
      running = true;
      void reload();
      return () => {
        running = false;
        for (const unsubscribe of subscriptions) unsubscribe();
        clearInterval(sweep);
        backoff.reset();
      };
    },
  };
}

export const chatListOf = perSession(createChatList);

/** Muted chats do not call for attention. */
export function totalUnread(conversations: Conversation[] | null): number {
  return (conversations ?? []).reduce((sum, { muted, unread }) => sum + (muted ? 0 : unread), 0);
}
