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
