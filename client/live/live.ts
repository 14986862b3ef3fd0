import type { Topic } from "@/protocol/live";
import type { Connection } from "../connection";
import { shareStream } from "./shared-stream";
import { openStream, type Stream, type StreamMessage } from "./stream";

type LiveStatus = "connecting" | "connected" | "offline" | "signed_out";

type Unsubscribe = () => void;

export type Live = {
  on<Data>(topic: Topic<Data>, handler: (data: Data) => unknown): Unsubscribe;
  /** Runs each time the stream is (again) sound, which is when to catch up. It does not run for one that already is. */
  onConnected(handler: () => unknown): Unsubscribe;
  onStatus(handler: (status: LiveStatus) => unknown): Unsubscribe;
  readonly status: LiveStatus;
  close(): void;
};

function createHandlers<Value>() {
  const handlers = new Set<{ handler: (value: Value) => unknown }>();
  return {
    add(handler: (value: Value) => unknown): Unsubscribe {
      const entry = { handler };
      handlers.add(entry);
      return () => void handlers.delete(entry);
    },
    /** One handler's failure must stop neither the others nor the stream. */
    call(value: Value) {
      for (const { handler } of [...handlers]) {
        new Promise((resolve) => resolve(handler(value))).catch((error: unknown) => console.error(error));
      }
    },
  };
}

function openInBrowser(name: string, open: Parameters<typeof shareStream>[1], hear: (message: StreamMessage) => void) {
  const stream = "locks" in navigator ? shareStream(name, open, hear) : open(hear);
  const listening = new AbortController();
  const wake = () => stream.wake();
  window.addEventListener("online", wake, listening);
  document.addEventListener("visibilitychange", () => document.hidden || wake(), listening);
  return {
    close() {
      listening.abort();
      stream.close();
    },
  };
}

/** The member's live events. It connects at once, and reconnects until it is closed or they are signed out. */
export function createLive(connection: Connection, memberId: string): Live {
  const events = createHandlers<{ topic: string; data?: unknown }>();
  const connections = createHandlers<void>();
  const statuses = createHandlers<LiveStatus>();
  let status: LiveStatus = "connecting";

  function setStatus(next: LiveStatus) {
    if (next === status) return;
    status = next;
    statuses.call(next);
  }

  function hear(message: StreamMessage) {
    if (message.kind === "event") events.call(message);
    if (message.kind === "paused") setStatus("offline");
    if (message.kind === "signed_out") setStatus("signed_out");
    if (message.kind === "ready") {
      setStatus("connected");
      connections.call();
    }
  }

  const open = (listener: typeof hear): Stream => openStream(connection, memberId, listener);
  const stream = typeof document === "undefined" ? open(hear) : openInBrowser(`live:${memberId}`, open, hear);

  return {
    on: (topic, handler) =>
      events.add((event) => event.topic === topic.name && handler(topic.schema.parse(event.data))),
    onConnected: (handler) => connections.add(handler),
    onStatus: (handler) => statuses.add(handler),
    get status() {
      return status;
    },
    close: () => stream.close(),
  };
}
