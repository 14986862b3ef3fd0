import { createTRPCClient, httpSubscriptionLink } from "@trpc/client";
import { pingIntervalMs, type LiveMessage } from "@/protocol/live";
import type { AppRouter } from "@/server/router";
import type { Connection } from "../connection";

export type StreamMessage = LiveMessage | { kind: "signed_out" };

export type Stream = {
  /** Call when the device wakes or its network returns: reconnects now, unless the stream is known to be sound. */
  wake(): void;
  close(): void;
};

/** Two pings missed. */
export const silenceMs = pingIntervalMs * 2.5;
const firstRetryMs = 250;
const longestRetryMs = 10_000;

async function createLink({ baseUrl, fetch }: Connection) {
  const url = `${baseUrl}/api/trpc`;
  if (typeof document !== "undefined") return httpSubscriptionLink<AppRouter, typeof EventSource>({ url });
  const { EventSource: NodeEventSource } = await import("eventsource");
  return httpSubscriptionLink<AppRouter, typeof NodeEventSource>({
    url,
    EventSource: NodeEventSource,
    eventSourceOptions: { fetch },
  });
}

/** Keeps a subscription open until it is closed or the member is signed out. Each gap is reported as `paused`. */
export function openStream(
  connection: Connection,
  memberId: string,
  onMessage: (message: StreamMessage) => void,
): Stream {
  const client = createLink(connection).then((link) => createTRPCClient<AppRouter>({ links: [link] }));
  let attempt: AbortController | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let failures = 0;
  let heardAtMs = 0;
  let closed = false;

  function after(delayMs: number, action: () => void) {
    clearTimeout(timer);
    timer = setTimeout(action, delayMs);
  }

  function close() {
    closed = true;
    attempt?.abort();
    clearTimeout(timer);
  }

  function retry() {
    attempt?.abort();
    heardAtMs = 0;
    // The random half keeps a restarted server's clients from all returning at once.
    const delayMs = Math.min(firstRetryMs * 2 ** failures++, longestRetryMs);
    after(delayMs * (0.5 + Math.random() / 2), () => void connect());
    onMessage({ kind: "paused" });
  }

  async function connect() {
    attempt?.abort();
    attempt = new AbortController();
    const { signal } = attempt;
    // tRPC gives up on a 502 or a stream that ends, and retries the rest at its own pace. Every case comes here instead.
    const fail = () => void (signal.aborted || retry());
    after(silenceMs, fail);
    const api = await client;
    if (signal.aborted) return;

    api.live.stream.subscribe(
      { memberId },
      {
        signal,
        onData(message) {
          if (signal.aborted) return;
          if (message.kind === "ping" || message.kind === "ready") failures = 0;
          heardAtMs = Date.now();
          after(silenceMs, fail);
          onMessage(message);
        },
        onConnectionStateChange: ({ state, error }) => void (state === "connecting" && error && fail()),
        onStopped: fail,
        onError(error) {
          if (signal.aborted || error.data?.code !== "signed_out") return fail();
          close();
          onMessage({ kind: "signed_out" });
        },
      },
    );
  }

  void connect();
  return {
    close,
    wake() {
      // Timers stand still while a device sleeps, but the clock does not.
      if (closed || Date.now() - heardAtMs < pingIntervalMs * 1.25) return;
      failures = 0;
      void connect();
    },
  };
}
