import type * as z from "zod";

/** What the live stream carries. */
export type LiveMessage =
  /** From here on no event is missed, so now is the time to catch up. */
  | { kind: "ready" }
  /** The node has lost its database. `ready` follows when it is back. */
  | { kind: "paused" }
  | { kind: "ping" }
  | { kind: "event"; topic: string; data?: unknown };

/** Well under the minute after which proxies commonly drop a silent connection. */
export const pingIntervalMs = 20_000;

/**
 * A kind of live event. Events carry ids, numbers and at most a sealed envelope. One may be missed, so whoever listens
 * also catches up whenever the stream (re)connects.
 */
export type Topic<Data> = { name: string; schema: z.ZodType<Data> };

export function defineTopic<Data>(name: string, schema: z.ZodType<Data>): Topic<Data> {
  return { name, schema };
}
