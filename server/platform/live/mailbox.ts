import type { LiveMessage } from "@/protocol/live";

/** A client this far behind is cut off. It reconnects and catches up, which is cheaper than holding its backlog. */
const mostQueued = 1000;

export type Mailbox = { put(message: LiveMessage): void; end(): void; messages: AsyncIterable<LiveMessage> };

/** The messages waiting for one stream. */
export function createMailbox(onEnd: () => void): Mailbox {
  const queue: LiveMessage[] = [];
  let ended = false;
  let wake: (() => void) | undefined;

  function end() {
    if (ended) return;
    ended = true;
    onEnd();
    wake?.();
  }

  async function* read() {
    try {
      while (!ended) {
        const message = queue.shift();
        if (message) yield message;
        else await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      end();
    }
  }

  function put(message: LiveMessage) {
    if (queue.push(message) > mostQueued) end();
    wake?.();
  }

  return { put, end, messages: read() };
}
