/** One conversation's entries: an unbroken stretch of them, kept up to date from its change numbers. */
import { changeTopic, receiptTopic, viewTopic } from "@/protocol/chat/topics";
import type { WireEntry } from "@/protocol/chat/wire";
import { DAY_MS } from "@/protocol/durations";
import { isAppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { organisationTopic } from "@/protocol/organisations/organisation";
import { takeTurns } from "../in-turn";
import type { Session } from "../session";
import { watched } from "../watched";
import { withArrival } from "./arrival";
import { createBackoff, isPassing } from "./backoff";
import {
  type Conversation,
  type HistoryRange,
  needsReopening,
  readChanges,
  readHistory,
  openConversation,
} from "./conversations";
import { type ChatEntry, mayOpenDifferently, reopenEntry } from "./entries";
import { type Outgoing, outboxOf } from "./outbox";

export type TimelineState = {
  /** Null until the first page has come. */
  conversation: Conversation | null;
  /** Oldest first. */
  entries: ChatEntry[];
  /** By id: the messages that are replied to. */
  quoted: Map<string, ChatEntry>;
  /** Sent from here, and not yet among the entries. */
  pending: Outgoing[];
  hasOlder: boolean;
  hasNewer: boolean;
  /** The position that someone else has read up to. */
  readByOthers: number;
  /** What was unread when the conversation was opened. */
  unread: { after: number; count: number } | null;
  error: unknown;
};

type Page = { conversation: Conversation; entries: ChatEntry[]; quoted: ChatEntry[]; readByOthers: number };

/** `setTimeout` runs at once if asked to wait more than 24 days. */
const longestTimerMs = DAY_MS;

/** The first page is small, to show soon. Someone who scrolls needs fewer stops. */
const scrollPageSize = 3 * limits.pageSize;

export function createTimeline(session: Session, conversationId: string) {
  const outbox = outboxOf(session);
  const state = watched<TimelineState>({
    conversation: null,
    entries: [],
    quoted: new Map(),
    pending: [],
    hasOlder: false,
    hasNewer: false,
    readByOthers: 0,
    unread: null,
    error: null,
  });
  // One request at a time, so that no page can overtake a change to it.
  const inTurn = takeTurns();
  const backoff = createBackoff(() => void catchUp());
  let cursor = 0;
  let acknowledged: { item: Outgoing; position: number }[] = [];
  let queuedCatchUp: Promise<void> | null = null;
  let expiry: ReturnType<typeof setTimeout> | undefined;
  let running = false;

  function pendingBeside(entries: ChatEntry[]): Outgoing[] {
    acknowledged = acknowledged.filter(({ position }) => position > cursor);
    const all = [...acknowledged.map(({ item }) => item), ...outbox.get().waiting];
    const mine = new Map(
      all.flatMap((item) => (item.chat.id === conversationId ? [[item.message.id, item] as const] : [])),
    );
    if (mine.size > 0) for (const { id } of entries) mine.delete(id);
    return [...mine.values()];
  }

  function show(changes: Partial<TimelineState>) {
    const next = { ...state.get(), ...changes };
    const floor = next.conversation?.hiddenThrough ?? 0;
    const now = Date.now();
    const stays = ({ type, position, expiresAtMs }: ChatEntry) =>
      type !== "gone" && position > floor && (expiresAtMs ?? Infinity) > now;
    const entries = next.entries.filter(stays);
    const quoted = new Map([...next.quoted].filter(([, entry]) => stays(entry)));
    const dueMs = [...entries, ...quoted.values()].reduce(
      (due, entry) => Math.min(due, entry.expiresAtMs ?? due),
      Infinity,
    );
    clearTimeout(expiry);
    if (running && dueMs < Infinity) expiry = setTimeout(() => show({}), Math.min(dueMs - now, longestTimerMs));
    state.update({ ...changes, entries, quoted, pending: pendingBeside(entries) });
  }

  /** Entries are told apart by id, so one that a server sends twice shows once. */
  function merge({ conversation, readByOthers, ...page }: Page, kept: ChatEntry[], taken: ChatEntry[]) {
    const quoted = new Map(state.get().quoted);
    for (const entry of page.entries) if (quoted.has(entry.id)) quoted.set(entry.id, entry);
    for (const entry of page.quoted) quoted.set(entry.id, entry);
    const entries = [...new Map([...kept, ...taken].map((entry) => [entry.id, entry])).values()];
    return {
      conversation,
      readByOthers,
      quoted,
      error: null,
      entries: entries.sort((a, b) => a.position - b.position),
    };
  }

  async function load(range: HistoryRange) {
    const page = await readHistory(session, conversationId, range);
    const { lastChange, unread: count, readPosition: after } = page.conversation;
    const unread = state.get().conversation ? state.get().unread : count > 0 ? { after, count } : null;
    cursor = lastChange;
    const quoted = new Map(page.quoted.map((entry) => [entry.id, entry]));
    show({ ...merge(page, [], page.entries), quoted, hasOlder: page.hasOlder, hasNewer: page.hasNewer, unread });
  }

  async function readOn(): Promise<void> {
    const known = state.get().conversation;
    if (!known) return load({});
    const page = await readChanges(session, conversationId, cursor);
    const { lastChange, hiddenThrough, left } = page.conversation;
    // The server was restored, or the member is shown a different stretch. For one who has left the numbers stand
    // still, so only a fresh page tells what has been deleted since.
    if (lastChange < cursor || hiddenThrough < known.hiddenThrough || known.left || left) return load({});

    const { entries, hasOlder, hasNewer } = state.get();
    const first = hasOlder ? (entries[0]?.position ?? cursor) : 0;
    const last = hasNewer ? (entries.at(-1)?.position ?? 0) : Infinity;
    const advanced = page.through > cursor;
    cursor = page.through;
    show(
      merge(
        page,
        entries,
        page.entries.filter(({ position }) => position >= first && position <= last),
      ),
    );
    if (advanced && cursor < lastChange) return readOn();
  }

  function catchUp(): Promise<void> {
    queuedCatchUp ??= inTurn(async () => {
      queuedCatchUp = null;
      if (!running) return;
      try {
        await readOn();
        backoff.reset();
      } catch (error) {
        // Whoever leaves an organisation loses its chats.
        const lost = isAppError(error, "not_found") ? { conversation: null, entries: [], quoted: new Map() } : {};
        state.update({ ...lost, error });
        if (running && isPassing(error)) backoff.schedule();
      }
    });
    return queuedCatchUp;
  }

  /** Shows an entry that came with its event, unless only the server can say where it belongs or what it quotes. */
  async function takeArrival(arrived: WireEntry) {
    if (arrived.change <= cursor) return;
    const { conversation: known, entries, hasNewer } = state.get();
    const wire = known?.lastChange === cursor && withArrival(known.wire, arrived, session.member.id);
    const quoted = entries.filter(({ id }) => id === arrived.replyToId);
    if (!wire || hasNewer || (arrived.replyToId !== null && quoted.length === 0)) return void catchUp();
    const conversation = await openConversation(session, wire);
    const taken = conversation.lastEntry ? [conversation.lastEntry] : [];
    cursor = arrived.change;
    const page = { conversation, entries: taken, quoted, readByOthers: state.get().readByOthers };
    show(merge(page, state.get().entries, taken));
  }

  async function extend(side: "hasOlder" | "hasNewer") {
    const { entries, [side]: more } = state.get();
    if (!more) return;
    const edge = (side === "hasOlder" ? entries[0] : entries.at(-1))?.position;
    if (edge === undefined) return load({});
    const range = side === "hasOlder" ? { before: edge } : { after: edge };
    const page = await readHistory(session, conversationId, { ...range, limit: scrollPageSize });
    // The conversation stays as of the cursor, so that the next catch-up can tell what has changed about it.
    show({
      ...merge(page, state.get().entries, page.entries),
      conversation: state.get().conversation,
      [side]: page[side],
    });
  }

  async function reopenAll() {
    const { conversation, entries, quoted } = state.get();
    if (!conversation) return;
    if (!needsReopening(conversation) && ![...entries, ...quoted.values()].some(mayOpenDifferently)) return;
    const again = (some: ChatEntry[]) =>
      Promise.all(some.map((entry) => reopenEntry(session, conversation.subject, entry)));
    show({
      conversation: await openConversation(session, conversation.wire),
      entries: await again(entries),
      quoted: new Map((await again([...quoted.values()])).map((entry) => [entry.id, entry])),
    });
  }

  return {
    get: state.get,
    subscribe: state.subscribe,
    catchUp,
    loadOlder: () => inTurn(() => extend("hasOlder")),
    loadNewer: () => inTurn(() => extend("hasNewer")),
    /** Moves to the newest entries, unless they are there already. */
    showLatest: () => inTurn(async () => (state.get().hasNewer ? load({}) : undefined)),
    /** Moves to the stretch around a message, unless it is there already. @throws AppError `not_found` */
    showMessage: (id: string) =>
      inTurn(async () => (state.get().entries.some((entry) => entry.id === id) ? undefined : load({ around: id }))),
    /** Moves to what follows a position, unless that is there already. */
    showAfter: (position: number) =>
      inTurn(async () => {
        const { entries, hasOlder } = state.get();
        if (!hasOlder || (entries[0]?.position ?? 0) <= position) return;
        const [first] = (await readHistory(session, conversationId, { after: position, limit: 1 })).entries;
        if (first) await load({ around: first.id });
      }),

    /** Loads the newest entries and follows the conversation, until the function that it returns is called. */
    start(): () => void {
      const { live, keyrings } = session;
      const subscriptions = [
        live.onConnected(catchUp),
        live.on(changeTopic, ({ conversationId: id, change, entry }) => {
          if (id !== conversationId || change <= cursor) return;
          return entry ? inTurn(() => takeArrival(entry)) : catchUp();
        }),
        live.on(viewTopic, (event) => event.conversationId === conversationId && !event.readOnly && catchUp()),
        live.on(organisationTopic, catchUp),
        live.on(receiptTopic, ({ conversationId: id, position }) => {
          if (id === conversationId && position > state.get().readByOthers) state.update({ readByOthers: position });
        }),
        keyrings.subscribe(() => void inTurn(reopenAll)),
        outbox.subscribe(() => state.update({ pending: pendingBeside(state.get().entries) })),
        outbox.onSent((item, position) => {
          if (item.chat.id !== conversationId) return;
          acknowledged.push({ item: { ...item, error: undefined }, position });
          // Whoever answers has done with the marker.
          state.update({ unread: null });
          // Its event may be ahead in the queue.
          void inTurn(async () => void ((position === 0 || position > cursor) && catchUp()));
        }),
      ];
      running = true;
      show({});
      void catchUp();
      return () => {
        running = false;
        for (const unsubscribe of subscriptions) unsubscribe();
        backoff.reset();
        clearTimeout(expiry);
      };
    },
  };
}

export type Timeline = ReturnType<typeof createTimeline>;
