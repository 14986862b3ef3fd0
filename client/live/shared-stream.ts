import { silenceMs, type Stream, type StreamMessage } from "./stream";

type Listener = (message: StreamMessage) => void;

/** A tab asks how the stream stands, and the leader answers that tab alone. */
type TabMessage =
  | StreamMessage
  | { kind: "ask"; tab: string }
  | { kind: "answer"; tab: string; standing: StreamMessage | undefined; hidden: boolean };

const answerWithinMs = 2000;

/**
 * One stream for all of a browser's tabs, as HTTP/1.1 allows an origin only six connections. The tab that holds the
 * lock opens it and relays what it hears. When that tab closes, the lock passes on. A visible tab takes it from one
 * that does not answer, or that is hidden, since browsers slow hidden tabs down and phones freeze them.
 */
export function shareStream(name: string, open: (listener: Listener) => Stream, onMessage: Listener): Stream {
  const channel = new BroadcastChannel(name);
  const post = (message: TabMessage) => channel.postMessage(message);
  const tab = crypto.randomUUID();
  let claim: AbortController | undefined;
  let stream: Stream | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let standing: StreamMessage | undefined;
  let closed = false;

  function hear(message: StreamMessage) {
    if (message.kind === "ready" || message.kind === "paused") standing = message;
    onMessage(message);
  }

  function relay(message: StreamMessage) {
    // Each tab finds this out for itself in turn, so that an old tab cannot sign out one that has just signed in.
    if (message.kind === "signed_out") close();
    else post(message);
    hear(message);
  }

  function resign() {
    claim?.abort();
    stream?.close();
    stream = undefined;
    clearTimeout(timer);
  }

  function seekLock(steal: boolean) {
    resign();
    claim = new AbortController();
    const { signal } = claim;
    const lead = async () => {
      if (signal.aborted) return;
      clearTimeout(timer);
      standing = undefined;
      stream = open(relay);
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
    };
    navigator.locks.request(name, steal ? { steal } : { signal }, lead).catch((error: unknown) => {
      if (signal.aborted) return;
      // The browser refuses locks where site data is blocked. A stream of its own is then the best a tab can do.
      if (!(error instanceof DOMException && error.name === "AbortError")) return lead();
      follow();
    });
  }

  function ask() {
    post({ kind: "ask", tab });
    clearTimeout(timer);
    timer = setTimeout(() => (document.hidden ? expectLeader() : seekLock(true)), answerWithinMs);
  }

  function expectLeader() {
    clearTimeout(timer);
    timer = setTimeout(ask, silenceMs);
  }

  function follow() {
    seekLock(false);
    ask();
  }

  function close() {
    closed = true;
    resign();
    channel.close();
  }

  channel.onmessage = ({ data: message }: MessageEvent<TabMessage>) => {
    if (message.kind === "ask") {
      if (!stream) return;
      stream.wake();
      post({ kind: "answer", tab: message.tab, standing, hidden: document.hidden });
    } else if (!stream) {
      expectLeader();
      if (message.kind !== "answer") return hear(message);
      if (message.tab !== tab) return;
      if (message.hidden && !document.hidden) seekLock(true);
      // A tab that was itself frozen may have missed events, so it catches up even though the stream never broke.
      else if (message.standing) hear(message.standing);
    }
  };

  follow();
  return {
    close,
    wake() {
      if (stream) stream.wake();
      else if (!closed) ask();
    },
  };
}
