import { inChunks } from "@/protocol/in-chunks";
import type { Topic } from "@/protocol/live";
import { memberIdOf, type PartyId } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import { channel, type Notice } from "@/server/platform/live/listener";

export type Audience = { members: string[] } | { parties: PartyId[] } | "everyone";

/** PostgreSQL takes 8000 bytes a notice: 150 quoted ids fill 5850, which leaves room for the event. */
const idsPerNotice = 150;
const mostEventBytes = 2000;

const eventOf = <Data>(topic: Topic<Data>, data: Data) => ({ kind: "event", topic: topic.name, data }) as const;

export function fitsEvent<Data>(topic: Topic<Data>, data: NoInfer<Data>): boolean {
  return Buffer.byteLength(JSON.stringify(eventOf(topic, data))) <= mostEventBytes;
}

async function notify(tx: Transaction, notices: Notice[]): Promise<void> {
  if (notices.length === 0) return;
  const payloads = notices.map((notice) => JSON.stringify(notice));
  await tx.$executeRaw`SELECT pg_notify(${channel}, payload) FROM unnest(${payloads}::text[]) AS payload`;
}

async function membersOf(tx: Transaction, parties: PartyId[]): Promise<string[]> {
  const teams = parties.filter((party) => memberIdOf(party) === null);
  const where = { keyring: { liveSubject: { in: teams } } };
  const holders = teams.length === 0 ? [] : await tx.keyringHolder.findMany({ where, select: { party: true } });
  return [...parties, ...holders.map(({ party }) => party)].flatMap((party) => memberIdOf(party) ?? []);
}

/** Sends an event to the audience's streams on every node when the transaction commits, and not if it rolls back. */
export async function publish<Data>(
  tx: Transaction,
  audience: Audience,
  topic: Topic<Data>,
  data: NoInfer<Data>,
): Promise<void> {
  // Parsing drops what the topic does not declare, so a whole row passed by mistake goes no further.
  const event = eventOf(topic, topic.schema.parse(data));
  if (!fitsEvent(topic, event.data)) {
    throw new Error(`An event on ${topic.name} is over ${mostEventBytes} bytes`);
  }
  if (audience === "everyone") return notify(tx, [{ ...event, to: audience }]);
  const memberIds = "members" in audience ? audience.members : await membersOf(tx, audience.parties);
  const notices = inChunks([...new Set(memberIds)], idsPerNotice).map((to) => ({ ...event, to }));
  await notify(tx, notices);
}

/** Ends these sessions' streams on commit. Their clients reconnect, and so learn whether they are still signed in. */
export async function endStreams(tx: Transaction, sessionIds: string[]): Promise<void> {
  const notices = inChunks(sessionIds, idsPerNotice).map((chunk): Notice => ({ kind: "end", sessionIds: chunk }));
  await notify(tx, notices);
}
