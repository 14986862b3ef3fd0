/** Lays a timeline out as the rows of a screen. */
import { shownActions } from "@/protocol/chat/conversation";
import { MINUTE_MS } from "@/protocol/durations";
import type { Entry, Keyring } from "@/protocol/keyrings/keyring";
import type { ChatEntry } from "./entries";
import type { Outgoing } from "./outbox";
import type { TimelineState } from "./timeline";

/** `continues`: the row above is the same author's, from a moment before. */
export type Row<Dealing> = { key: string; at: string } & (
  | { kind: "day" }
  | { kind: "unread"; count: number }
  | { kind: "message"; entry: ChatEntry; continues: boolean }
  | { kind: "pending"; item: Outgoing; continues: boolean }
  | { kind: "notice"; entry: ChatEntry }
  | { kind: "roster"; change: Entry }
  | { kind: "dealing"; dealing: Dealing }
);

type Layout<Dealing> = Pick<TimelineState, "entries" | "pending" | "hasOlder" | "hasNewer" | "unread"> & {
  memberId: string;
  /** A group's verified log. */
  keyring: Keyring | null;
  /** Payments and requests, oldest first. */
  dealings: Dealing[];
  /** The same text for all times on one day, where the member lives. */
  dayOf(at: string): string;
};

const runMs = 5 * MINUTE_MS;

/**
 * The server's entries only say where and when a roster change goes. What it was comes from the log, and one that the
 * server leaves out still shows, before the first message that was sealed after it.
 */
function entryRows<Dealing>({ entries, keyring }: Layout<Dealing>): Row<Dealing>[] {
  const log = keyring?.entries ?? [];
  const positions = new Map(log.map(({ hash }, position) => [hash, position]));
  let reached: number | null = null;

  function rosterThrough(position: number, at: string, included: boolean): Row<Dealing>[] {
    const from = reached === null ? position + (included ? 0 : 1) : reached + 1;
    reached = Math.max(reached ?? 0, position);
    return log
      .slice(from, position + 1)
      .filter(({ action }) => shownActions.includes(action.type))
      .map((change) => ({ kind: "roster", key: change.hash, at, change }));
  }

  return entries.flatMap((entry): Row<Dealing>[] => {
    const { id: key, createdAt: at, opened, type } = entry;
    if (type === "roster") {
      const position = positions.get(entry.reference ?? "");
      return position === undefined ? [] : rosterThrough(position, at, true);
    }
    if (type === "details" || type === "timer") return [{ kind: "notice", key, at, entry }];
    // An edit is sealed at a later place in the log than where its message stands.
    const sealedAt = opened?.ok && opened.revision === 0 ? positions.get(entry.head ?? "") : undefined;
    const missed = sealedAt === undefined ? [] : rosterThrough(sealedAt, at, false);
    return [...missed, { kind: "message", key, at, entry, continues: false }];
  });
}

/** Only those that fall within the stretch that is loaded. */
function withDealings<Dealing extends { id: string; at: string }>(rows: Row<Dealing>[], layout: Layout<Dealing>) {
  const from = layout.hasOlder ? (rows[0]?.at ?? "") : "";
  const waiting = layout.dealings
    .filter(({ at }) => at >= from)
    .map((dealing): Row<Dealing> => ({ kind: "dealing", key: `dealing ${dealing.id}`, at: dealing.at, dealing }));
  const merged: Row<Dealing>[] = [];
  for (const row of rows) {
    while (waiting[0] && waiting[0].at < row.at) merged.push(...waiting.splice(0, 1));
    merged.push(row);
  }
  return layout.hasNewer ? merged : [...merged, ...waiting];
}

export function layOut<Dealing extends { id: string; at: string }>(layout: Layout<Dealing>): Row<Dealing>[] {
  const { memberId, unread, hasOlder, hasNewer, entries, dayOf } = layout;
  const pending = (hasNewer ? [] : layout.pending).map((item): Row<Dealing> => {
    return {
      kind: "pending",
      key: item.message.id,
      at: new Date(item.queuedAtMs).toISOString(),
      item,
      continues: false,
    };
  });
  const firstUnread =
    unread && !(hasOlder && (entries[0]?.position ?? 0) > unread.after + 1)
      ? entries.find(
          ({ position, type, authorId }) => position > unread.after && type === "text" && authorId !== memberId,
        )
      : undefined;
  const authorOf = (row?: Row<Dealing>) =>
    row?.kind === "message" ? row.entry.authorId : row?.kind === "pending" ? memberId : null;

  const rows: Row<Dealing>[] = [];
  let day: string | undefined;
  for (const row of [...withDealings(entryRows(layout), layout), ...pending]) {
    const { at, key } = row;
    // With older entries to come, the top row gets no heading: it would only have to move.
    if (dayOf(at) !== day && (day !== undefined || !hasOlder)) rows.push({ kind: "day", key: `day ${key}`, at });
    day = dayOf(at);
    if (unread && key === firstUnread?.id) rows.push({ kind: "unread", key: "unread", at, count: unread.count });
    const above = rows.at(-1);
    const continues =
      above !== undefined && authorOf(above) === authorOf(row) && Date.parse(at) - Date.parse(above.at) < runMs;
    rows.push("continues" in row ? { ...row, continues } : row);
  }
  return rows;
}
