import { directCircle, isCircleOf, isGroup } from "@/protocol/chat/conversation";
import { type GroupDetails, groupDetails, groupIntroduction } from "@/protocol/chat/kinds";
import type { WireConversation } from "@/protocol/chat/wire";
import { AppError } from "@/protocol/errors";
import { partiesIn, type PartyId, person, type Subject } from "@/protocol/party";
import type { Opened } from "../sealed/opened";
import type { Session } from "../session";
import { awaitsKeys, type ChatEntry, openEntries, openEntry } from "./entries";

/** All that is needed to write to a conversation. */
export type ChatRef = { id: string; subject: Subject };

export type Conversation = Omit<WireConversation, "details" | "introduction" | "lastEntry"> & {
  kind: "direct" | "self" | "group";
  /** In a direct chat, taken from the circle that messages are sealed for. */
  other: PartyId | null;
  details: Opened<GroupDetails> | null;
  lastEntry: ChatEntry | null;
  wire: WireConversation;
};

async function openDetails(session: Session, { id, details, introduction }: WireConversation) {
  if (details === null) return null;
  const record = { id, facts: { groupId: id } };
  const opened = await session.sealing.open(groupDetails, record, details);
  if (opened.ok || opened.reason === "failed" || introduction === null) return opened;
  return session.sealing.open(groupIntroduction, record, introduction);
}

/** @throws AppError `verification_failed` if the circle cannot be this conversation's. */
export async function openConversation(session: Session, wire: WireConversation): Promise<Conversation> {
  const { subject } = wire;
  const parties = partiesIn(subject);
  const me = person(session.member.id);
  const seat = parties.includes(me) ? me : wire.seat;
  const seated =
    isGroup(subject) || (parties.length <= 2 && parties.includes(seat) && (seat === me || seat.startsWith("team:")));
  if (!seated || !isCircleOf(wire.id, subject)) throw new AppError("verification_failed");

  const other = parties.find((party) => party !== seat) ?? null;
  const [details, lastEntry] = await Promise.all([
    isGroup(subject) ? openDetails(session, wire) : null,
    wire.lastEntry && openEntry(session, subject, wire.lastEntry),
  ]);
  const { introduction: _introduction, ...plain } = wire;
  return {
    ...plain,
    seat,
    kind: isGroup(subject) ? "group" : other ? "direct" : "self",
    other,
    details,
    lastEntry,
    wire,
  };
}

export const needsReopening = ({ details, lastEntry }: Conversation) =>
  awaitsKeys(details) || awaitsKeys(lastEntry?.opened ?? null);

/** The one chat with a member or organisation. With the member's own party, their note to self. */
export async function openDirect(session: Session, party: PartyId, as = person(session.member.id)): Promise<ChatRef> {
  const { id } = await session.api.chat.openDirect.mutate({ party, as });
  return { id, subject: directCircle(as, party) };
}

export async function readConversation(session: Session, conversationId: string): Promise<Conversation> {
  return openConversation(session, await session.api.chat.conversation.query({ conversationId }));
}

/** All the member's conversations, newest first, a page at a time. */
export async function* listConversations(session: Session): AsyncGenerator<Conversation[]> {
  let cursor: { at: string; id: string } | null = null;
  do {
    const page: Awaited<ReturnType<typeof session.api.chat.list.query>> = await session.api.chat.list.query({ cursor });
    await session.keyrings.absorb(page.keys);
    // One that is refused leaves the rest of the list working.
    const outcomes = await Promise.allSettled(page.conversations.map((wire) => openConversation(session, wire)));
    yield outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
    cursor = page.nextCursor;
  } while (cursor);
}

type Opening = { conversation: WireConversation; entries: ChatEntry["wire"][]; quoted: ChatEntry["wire"][] };

async function openPage(session: Session, conversationId: string, page: Opening) {
  const { id, subject } = page.conversation;
  if (id !== conversationId) throw new AppError("verification_failed");
  const [conversation, entries, quoted] = await Promise.all([
    openConversation(session, page.conversation),
    openEntries(session, subject, page.entries),
    openEntries(session, subject, page.quoted),
  ]);
  return { conversation, entries, quoted };
}

export type HistoryRange = { before?: number; after?: number; around?: string; limit?: number };

/** The newest entries, or those before or after a position, or around a message: oldest first, in one request. */
export async function readHistory(session: Session, conversationId: string, range: HistoryRange = {}) {
  const { keys, ...page } = await session.api.chat.history.query({ conversationId, ...range });
  await session.keyrings.absorb(keys);
  return { ...page, ...(await openPage(session, conversationId, page)) };
}

/** What is new or changed since a number. Ask again from `through` while that is below `conversation.lastChange`. */
export async function readChanges(session: Session, conversationId: string, since: number) {
  const page = await session.api.chat.changes.query({ conversationId, since });
  return { ...page, ...(await openPage(session, conversationId, page)) };
}
