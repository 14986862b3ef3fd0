/**
 * Holds each message, edit, reaction and deletion, encrypted on the device, until the server has it. Every tab may send
 * everything that waits, and goes through a chat's items in order. The server stores a message's id once, so messages
 * need no lock; changes take one, or a slow tab could undo a later change with an earlier.
 */
import { fromErrorReply, toErrorReply } from "@/protocol/error-reply";
import { AppError, isAppError } from "@/protocol/errors";
import type { Attachment } from "@/protocol/files/attachment";
import { limits } from "@/protocol/limits";
import { isUnderPresentKeys, keysMark } from "../device/keys-mark";
import { createShelf, inOneTab } from "../device/shelf";
import { perSession, type Session } from "../session";
import { watched } from "../watched";
import { createBackoff, isPassing } from "./backoff";
import { type Change, makeChange } from "./changes";
import type { ChatRef } from "./conversations";
import { draftsOf } from "./drafts";
import { type NewMessage, sealMessage } from "./messages";
import { type Queued, type QueuedChange, type QueuedMessage, queuedSchema } from "./queued";
import { unsentFilesOf } from "./unsent-files";

/** `error` says why it has not gone. With `stuck` it never goes by itself, and what was queued after it passes by. */
type Standing = { error?: unknown; stuck?: boolean };
export type Outgoing = QueuedMessage & Standing;
export type OutgoingChange = QueuedChange & Standing;

const mostReseals = 4;

/** No refusal of this one item: nothing in its chat can go until keys are accepted or granted, or the member is back. */
const pausesChat = (error: unknown): boolean =>
  isAppError(error, "keys_changed", "waiting_for_access", "log_rolled_back", "signed_out", "server_locked");

function createOutbox(session: Session) {
  const { sealing, vault } = session;
  const shelf = createShelf(session, "outbox", queuedSchema);
  const files = unsentFilesOf(session);
  const state = watched<{ waiting: Outgoing[]; changes: OutgoingChange[] }>({ waiting: [], changes: [] });
  const sentListeners = new Set<(sent: Outgoing, position: number) => void>();
  const changeListeners = new Set<(made: QueuedChange) => void>();
  /** By id: why the last attempt failed, where another will follow by itself. */
  const delays = new Map<string, unknown>();
  const paused = new Set<string>();
  const draining = new Set<string>();
  const backoff = createBackoff(flush);
  let running: { restored: Promise<unknown>; subscriptions: (() => void)[] } | null = null;

  const refusalOf = ({ keys, refusal }: Queued) =>
    isUnderPresentKeys(vault, keys) ? fromErrorReply(refusal) : new AppError("queued_under_old_keys");

  /** The item as it is now, unless it has gone or may not go. */
  function due(id: string) {
    const item = shelf.find(id);
    return item && !refusalOf(item) ? item : undefined;
  }

  function show() {
    const items = shelf.get().map((item) => {
      const refusal = refusalOf(item);
      return { ...item, error: refusal ?? delays.get(item.id), stuck: refusal !== null };
    });
    state.set({
      waiting: items.filter((item) => "message" in item),
      changes: items.filter((item) => "change" in item),
    });
  }
  shelf.subscribe(show);

  /** Gives up once the message is taken back, so that a long upload does not hold up the chat for nothing. */
  function uploadFor({ id, unsentFileIds }: QueuedMessage): Promise<Attachment[]> {
    return new Promise((resolve, reject) => {
      const stop = shelf.subscribe(() => shelf.find(id) ?? reject(new AppError("not_found")));
      void Promise.all(unsentFileIds.map(files.uploaded)).then(resolve, reject).finally(stop);
    });
  }

  async function seal(queued: QueuedMessage) {
    const { id, chat, message, unsentFileIds } = queued;
    const attachments = unsentFileIds.length > 0 ? await uploadFor(queued) : message.attachments;
    const { body } = await sealMessage(session, chat, { ...message, attachments });
    await shelf.change(id, (item) => ({ ...item, message: { ...message, attachments }, body }));
  }

  /** Gives the message's position, 0 where that is not known, or null if it is no longer to go. */
  async function post(id: string): Promise<number | null> {
    for (let reseals = 0; ;) {
      const item = due(id);
      if (!item || !("message" in item)) return null;
      const { chat, message, body, unsentFileIds } = item;
      if (body === null) {
        await seal(item);
        continue;
      }
      try {
        const fileIds = message.attachments?.map((file) => file.id);
        const input = { conversationId: chat.id, id, replyToId: message.replyToId, body, fileIds };
        return (await session.api.chat.send.mutate(input)).position;
      } catch (error) {
        // Nobody else knows the id, so another tab sealed this message too, and was first.
        if (isAppError(error, "id_reused")) return 0;
        const swept = isAppError(error, "upload_gone") && unsentFileIds.length > 0;
        if (!(swept || sealing.needsResealing(error)) || reseals++ === mostReseals) throw error;
        if (swept) await Promise.all(unsentFileIds.map(files.doubtUpload));
        await seal(item);
      }
    }
  }

  /** Its files go first, or for a moment they would be the draft's again. */
  async function finish(id: string, dispose: (fileId: string) => Promise<void>) {
    const item = shelf.find(id);
    if (item && "message" in item) await Promise.all(item.unsentFileIds.map(dispose));
    delays.delete(id);
    await shelf.remove(id);
  }

  async function deliverMessage({ id, unsentFileIds }: QueuedMessage) {
    // Another tab may have sent it, with its files, or been refused. A text alone is safe to send again.
    if (!(await shelf.reread(id)) && unsentFileIds.length > 0) return shelf.hide(id);
    const position = await post(id);
    const sent = shelf.find(id);
    if (position === null || !sent || !("message" in sent)) return;
    for (const listener of sentListeners) listener(sent, position);
    await finish(id, files.forget);
  }

  async function deliverChange({ id }: QueuedChange) {
    if (!(await shelf.reread(id))) return shelf.hide(id);
    const item = due(id);
    if (!item || !("change" in item)) return;
    await makeChange(session, item.chat, item.change);
    for (const listener of changeListeners) listener(item);
    await finish(id, files.forget);
  }

  /** Says whether the chat's next item may follow. */
  async function attempt(item: Queued): Promise<boolean> {
    const { id, chat } = item;
    try {
      await ("message" in item ? deliverMessage(item) : deliverChange(item));
    } catch (error) {
      if (!shelf.find(id)) return true;
      if (isAppError(error) && !isPassing(error) && !pausesChat(error)) {
        delays.delete(id);
        await shelf.change(id, (refused) => ({ ...refused, refusal: toErrorReply(error, error.requestId) }));
        return true;
      }
      delays.set(id, error);
      show();
      if (pausesChat(error)) paused.add(chat.id);
      else if (running) backoff.schedule();
      return false;
    }
    return true;
  }

  async function drain(chatId: string) {
    if (draining.has(chatId) || paused.has(chatId)) return;
    draining.add(chatId);
    await running?.restored;
    const next = () => (running ? shelf.get().find(({ id, chat }) => chat.id === chatId && due(id)) : undefined);
    for (let item = next(); item; item = next()) {
      const taken = item;
      if (!(await ("change" in item ? inOneTab(`outbox:${chatId}`, () => attempt(taken)) : attempt(item)))) break;
    }
    draining.delete(chatId);
    if (!shelf.get().some(({ id }) => due(id))) backoff.reset();
  }

  function flush() {
    for (const chatId of new Set(shelf.get().map(({ chat }) => chat.id))) void drain(chatId);
  }

  function resume() {
    paused.clear();
    if (shelf.get().length > 0) show();
    flush();
  }

  /** Picks up what earlier visits left, and keeps sending until `stop`. */
  function start() {
    if (running) return;
    // The tab that the news is from is sending. This one steps in only if something still waits a little later.
    const restored = shelf.open(() => shelf.get().length > 0 && backoff.schedule()).then(files.open);
    running = { restored, subscriptions: [session.live.onConnected(resume), session.keyrings.subscribe(resume)] };
    void restored.then(resume);
  }

  function add(chat: ChatRef, id: string, what: object): string {
    start();
    if (shelf.get().length >= limits.outboxMessages)
      throw new AppError("outbox_full", { limit: limits.outboxMessages });
    const common = { version: 2, id, queuedAtMs: shelf.nextTimeMs(), chat, keys: keysMark(vault) };
    const item = queuedSchema.safeParse({ ...common, ...what }).data;
    if (!item) throw new AppError("invalid_input");
    void shelf.add(item);
    void drain(chat.id);
    return id;
  }

  /** The member asks for it anew, under the keys that they have now. */
  async function askAgain(id: string, { encrypted = false } = {}) {
    await shelf.change(id, (item) => {
      const asked = { ...item, keys: keysMark(vault), refusal: undefined };
      if ("change" in asked)
        return asked.change.type === "edit" ? { ...asked, change: { ...asked.change, replaces: null } } : asked;
      const message = encrypted ? { ...asked.message, plainConfirmed: false } : asked.message;
      // Sealed afresh, so that what goes is the text that they were shown.
      return { ...asked, message, body: null };
    });
    resume();
  }

  const discard = (id: string) => finish(id, files.remove).then(resume);

  return {
    get: state.get,
    subscribe: state.subscribe,
    start,
    stop() {
      for (const unsubscribe of running?.subscriptions ?? []) unsubscribe();
      running = null;
      shelf.close();
      files.close();
      backoff.reset();
    },

    /** Takes the message at once, and gives its id. @throws AppError `outbox_full` or `invalid_input` */
    enqueue(chat: ChatRef, message: NewMessage, unsentFileIds: string[] = []): string {
      const { id = crypto.randomUUID() } = message;
      return add(chat, id, { message: { ...message, id }, unsentFileIds, body: null });
    },
    /** The same for a change, which takes the place of a refused one of its kind to that message. */
    enqueueChange(chat: ChatRef, change: Change): string {
      const id = add(chat, crypto.randomUUID(), { change });
      for (const {
        id: earlier,
        stuck,
        change: { type, messageId },
      } of state.get().changes) {
        if (stuck && type === change.type && messageId === change.messageId) void discard(earlier);
      }
      return id;
    },
    retry: (id: string) => askAgain(id),
    /** For a plain message that was refused. Nothing turns a message the other way. */
    sendEncrypted: (id: string) => askAgain(id, { encrypted: true }),
    discard,
    /** Returns a message to its chat's draft, with its files and what it replies to. */
    async takeBack(id: string): Promise<void> {
      const item = shelf.find(id);
      if (!item || !("message" in item)) return;
      const { chat, message, unsentFileIds } = item;
      const uploadedElsewhere = unsentFileIds.length === 0 ? (message.attachments ?? []) : [];
      await Promise.all([
        draftsOf(session).putBack(chat.id, message),
        ...uploadedElsewhere.map((attachment) => files.adopt(chat.id, attachment)),
        shelf.remove(id),
      ]);
      resume();
    },
    onSent(listener: (sent: Outgoing, position: number) => void) {
      sentListeners.add(listener);
      return () => void sentListeners.delete(listener);
    },
    onChanged(listener: (made: QueuedChange) => void) {
      changeListeners.add(listener);
      return () => void changeListeners.delete(listener);
    },
  };
}

export const outboxOf = perSession(createOutbox);
