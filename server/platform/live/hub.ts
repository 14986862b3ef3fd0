import type { Pool } from "pg";
import type { Logger } from "pino";
import { parseJson, utf8 } from "@/protocol/bytes";
import { limits } from "@/protocol/limits";
import { pingIntervalMs, type LiveMessage } from "@/protocol/live";
import { listen, type Notice, noticeSchema } from "./listener";
import { createMailbox, type Mailbox } from "./mailbox";

/** Whose stream it is. Only an approved one hears what is sent to everyone. */
type Owner = { memberId: string; sessionId: string; approved: boolean };

export type Hub = {
  /** The owner's messages, until the signal aborts, their session ends or the server stops. */
  open(owner: Owner, signal: AbortSignal | undefined): Promise<AsyncIterable<LiveMessage>>;
  isListening(): boolean;
  streamCount(): number;
  endAllStreams(): void;
  close(): Promise<void>;
};

type Stream = Mailbox & { sessionId: string; approved: boolean; turn: number };

/** Streams take turns to be pinged and rechecked. Thousands at once would hold up every message for a moment. */
const heartbeatTurns = 20;

type Options = {
  pool: Pool;
  log: Logger;
  /** Those of the sessions that still live, each with whether its owner is approved. */
  findSessions(ids: string[]): Promise<Map<string, boolean>>;
};

/** This node's live streams, fed by what any node publishes. One timer and one connection serve them all. */
export async function createHub({ pool, log, findSessions }: Options): Promise<Hub> {
  const streamsByMember = new Map<string, Set<Stream>>();
  const streamsOf = (memberId: string) => [...(streamsByMember.get(memberId) ?? [])];
  const allStreams = () => [...streamsByMember.keys()].flatMap(streamsOf);
  const tellAll = (message: LiveMessage) => allStreams().forEach((stream) => stream.put(message));
  const endAllStreams = () => allStreams().forEach((stream) => stream.end());
  let listening = false;
  let opened = 0;

  function deliver(notice: Notice) {
    if (notice.kind === "end") {
      const ended = new Set(notice.sessionIds);
      for (const stream of allStreams()) if (ended.has(stream.sessionId)) stream.end();
    } else if (listening) {
      const { to, ...event } = notice;
      const streams = to === "everyone" ? allStreams().filter(({ approved }) => approved) : to.flatMap(streamsOf);
      for (const stream of streams) stream.put(event);
    }
  }

  /** Catches what no notice announced: a session that expired, or that ended while nobody was listening. */
  async function recheck(streams: Stream[]) {
    if (streams.length === 0) return;
    const sessions = await findSessions(streams.map(({ sessionId }) => sessionId));
    for (const stream of streams) {
      stream.approved = sessions.get(stream.sessionId) === true;
      if (!sessions.has(stream.sessionId)) stream.end();
    }
  }

  const listener = await listen(pool.options, log, {
    onPayload(payload) {
      try {
        deliver(parseJson(utf8(payload), noticeSchema));
      } catch (error) {
        log.warn({ err: error }, "ignored a live notice");
      }
    },
    async onListening() {
      await recheck(allStreams());
      listening = true;
      tellAll({ kind: "ready" });
    },
    onLost() {
      if (!listening) return;
      listening = false;
      log.warn("live updates are paused until the database is back");
      tellAll({ kind: "paused" });
    },
  });

  let beats = 0;
  const heartbeat = setInterval(() => {
    const turn = beats++ % heartbeatTurns;
    const streams = allStreams().filter((stream) => stream.turn === turn);
    for (const stream of streams) stream.put({ kind: "ping" });
    if (!listening) return;
    if (turn === heartbeatTurns - 1) void listener.check();
    recheck(streams).catch((error: unknown) => log.warn({ err: error }, "could not recheck live sessions"));
  }, pingIntervalMs / heartbeatTurns).unref();

  function add({ memberId, sessionId, approved }: Owner): Stream {
    // The oldest goes, since it is most likely a connection that died unnoticed.
    const siblings = streamsOf(memberId).filter((other) => other.sessionId === sessionId);
    if (siblings.length >= limits.liveStreamsPerSession) siblings[0]?.end();

    const own = streamsByMember.get(memberId) ?? new Set();
    const mailbox = createMailbox(() => {
      own.delete(stream);
      if (own.size === 0) streamsByMember.delete(memberId);
    });
    const stream: Stream = { ...mailbox, sessionId, approved, turn: opened++ % heartbeatTurns };
    streamsByMember.set(memberId, own.add(stream));
    return stream;
  }

  return {
    async open(owner, signal) {
      const stream = add(owner);
      stream.put({ kind: listening ? "ready" : "paused" });
      if (signal?.aborted) stream.end();
      signal?.addEventListener("abort", () => stream.end());
      // The session may have ended between the check of its cookie and now.
      await recheck([stream]).catch(() => stream.end());
      return stream.messages;
    },
    isListening: () => listening,
    streamCount: () => allStreams().length,
    endAllStreams,
    async close() {
      listening = false;
      clearInterval(heartbeat);
      endAllStreams();
      await listener.close();
    },
  };
}
