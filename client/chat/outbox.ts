/**
 * Holds each message, encrypted on the device, until the server has it. Every tab may send every waiting message: each
 * goes through a chat's messages in order and the server stores an id once, so the tabs need no lock.
 */
import * as z from "zod";
import { messageContentSchema } from "@/protocol/chat/kinds";
import { AppError, isAppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { idSchema, partyIdSchema, subjectSchema } from "@/protocol/party";
import { perSession } from "../per-session";
import type { Session } from "../session";
import { watched } from "../watched";
import { createBackoff, isPassing } from "./backoff";
import type { ChatRef } from "./conversations";
import { type NewMessage, sealMessage } from "./messages";

const storedSchema = z.object({
  version: z.literal(1),
  /** Orders the outbox. It starts from the clock but never goes back. */
  queuedAtMs: z.number(),
  chat: z.object({ id: idSchema, subject: subjectSchema }),
  message: messageContentSchema.extend({
    id: idSchema,
    replyToId: idSchema.nullish(),
    as: partyIdSchema.optional(),
    plainConfirmed: z.boolean().optional(),
  }),
  /** Once sealed, the same bytes go out each time. */
  body: z.string().nullable(),
});
type Stored = z.infer<typeof storedSchema>;

/** `error` is that of the last attempt. With `stuck`, the message and those behind it wait for the member. */
export type Outgoing = Stored & { error?: unknown; stuck?: boolean };

const prefix = "outbox/";
const mostReseals = 4;
const tabNewsSchema = z.object({ id: idSchema, waiting: z.boolean() });

function createOutbox(session: Session) {
  const { store, sealing } = session;
  const state = watched<{ waiting: Outgoing[] }>({ waiting: [] });
  const sentListeners = new Set<(sent: Outgoing, position: number) => void>();
  const draining = new Set<string>();
  const backoff = createBackoff(flush);
  let running: { restored: Promise<unknown>; tabs: BroadcastChannel | null; subscriptions: (() => void)[] } | null =
    null;

  const without = (id: string) => state.get().waiting.filter(({ message }) => message.id !== id);
  const find = (id: string) => state.get().waiting.find(({ message }) => message.id === id);

  function put(item: Outgoing) {
    const waiting = [...without(item.message.id), item];
    state.update({
      waiting: waiting.sort((a, b) => a.queuedAtMs - b.queuedAtMs || a.message.id.localeCompare(b.message.id)),
    });
  }

  const read = async (id: string) => storedSchema.safeParse(await store.get(prefix + id)).data;

  async function restore(id: string) {
    const stored = await read(id);
    if (stored && !find(id)) put(stored);
  }

  async function remove(id: string) {
    state.update({ waiting: without(id) });
    await store.delete(prefix + id);
    running?.tabs?.postMessage({ id, waiting: false });
  }

  async function seal({ version, queuedAtMs, chat, message }: Outgoing): Promise<string> {
    const { body } = await sealMessage(session, chat, message);
    const stored = { version, queuedAtMs, chat, message, body };
    if (!find(message.id)) return body;
    put(stored);
    await store.set(prefix + message.id, stored);
    return body;
  }

  /** Gives the message's position, or 0 where that is not known. */
  async function deliver(item: Outgoing): Promise<number> {
    const { id, replyToId, attachments } = item.message;
    let body = item.body ?? (await seal(item));
    for (let reseals = 0; find(id); reseals++) {
      try {
        const input = {
          conversationId: item.chat.id,
          id,
          replyToId,
          body,
          fileIds: attachments?.map((file) => file.id),
        };
        return (await session.api.chat.send.mutate(input)).position;
      } catch (error) {
        // Nobody else knows the id, so another tab sealed this message too, and was first.
        if (isAppError(error, "id_reused")) return 0;
        if (!sealing.needsResealing(error) || reseals === mostReseals) throw error;
        body = await seal(item);
      }
    }
    return 0;
  }

  async function drain(chatId: string) {
    if (draining.has(chatId)) return;
    draining.add(chatId);
    await running?.restored;
    const next = () => (running ? state.get().waiting.find(({ chat }) => chat.id === chatId) : undefined);
    for (let item = next(); item && !item.stuck; item = next()) {
      const { id } = item.message;
      try {
        const position = await deliver(item);
        for (const listener of sentListeners) listener(item, position);
        void remove(id);
      } catch (error) {
        const failed = find(id);
        if (!failed) continue;
        put({ ...failed, error, stuck: !isPassing(error) });
        if (running && isPassing(error)) backoff.schedule();
        break;
      }
    }
    draining.delete(chatId);
    if (state.get().waiting.length === 0) backoff.reset();
  }

  function flush() {
    for (const chatId of new Set(state.get().waiting.map(({ chat }) => chat.id))) void drain(chatId);
  }

  function retry(wanted: (item: Outgoing) => boolean) {
    for (const item of state.get().waiting) if (item.stuck && wanted(item)) put({ ...item, stuck: false });
    flush();
  }

  async function hearTab({ data }: MessageEvent) {
    const { id, waiting } = tabNewsSchema.parse(data);
    if (waiting) await restore(id);
    else state.update({ waiting: without(id) });
    // That tab is sending it. This one steps in only if it is still waiting a little later.
    if (state.get().waiting.length > 0) backoff.schedule();
  }

  /** Picks up what earlier visits left, and keeps sending until `stop`. */
  function start() {
    if (running) return;
    const tabs = typeof document === "undefined" ? null : new BroadcastChannel(`outbox:${session.member.id}`);
    tabs?.addEventListener("message", (event) => void hearTab(event));
    const restored = store
      .keys(prefix)
      .then((keys) => Promise.all(keys.map((key) => restore(key.slice(prefix.length)))));
    const subscriptions = [
      session.live.onConnected(flush),
      session.keyrings.subscribe(() =>
        retry(({ error }) => isAppError(error, "keys_changed", "waiting_for_access", "log_rolled_back")),
      ),
    ];
    running = { restored, tabs, subscriptions };
    void restored.then(flush);
  }

  return {
    get: state.get,
    subscribe: state.subscribe,
    start,
    stop() {
      for (const unsubscribe of running?.subscriptions ?? []) unsubscribe();
      running?.tabs?.close();
      running = null;
      backoff.reset();
    },

    /** Takes the message at once, and gives its id. @throws AppError `outbox_full` or `invalid_input` */
    enqueue(chat: ChatRef, message: NewMessage): string {
      start();
      const { waiting } = state.get();
      if (waiting.length >= limits.outboxMessages) throw new AppError("outbox_full", { limit: limits.outboxMessages });
      const { id = crypto.randomUUID() } = message;
      const queuedAtMs = Math.max(Date.now(), (waiting.at(-1)?.queuedAtMs ?? 0) + 1);
      const item = storedSchema.safeParse({
        version: 1,
        queuedAtMs,
        chat,
        message: { ...message, id },
        body: null,
      }).data;
      if (!item) throw new AppError("invalid_input");
      put(item);
      void store.set(prefix + id, item).then(() => running?.tabs?.postMessage({ id, waiting: true }));
      void drain(chat.id);
      return id;
    },
    retry: (id: string) => retry(({ message }) => message.id === id),
    discard: (id: string) => remove(id).then(flush),
    onSent(listener: (sent: Outgoing, position: number) => void) {
      sentListeners.add(listener);
      return () => void sentListeners.delete(listener);
    },
  };
}

export const outboxOf = perSession(createOutbox);
