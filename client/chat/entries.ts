/** Opens a timeline's entries. */
import { fromBase64 } from "@/protocol/bytes";
import { type MessageContent, messageBody, reactionBody } from "@/protocol/chat/kinds";
import type { WireEntry } from "@/protocol/chat/wire";
import type { Subject } from "@/protocol/party";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import type { Opened } from "../sealed/opened";
import { type Shown, withoutFiles } from "../sealed/removed-files";
import type { Session } from "../session";

type Reaction = { emoji: string; authorId: string; authorName: string | null };

export type ChatEntry = Omit<WireEntry, "body" | "reactions" | "expiresInMs"> & {
  /** Null unless the entry is a text. `authorId` is then the signer, wherever there is one. */
  opened: Opened<Shown<MessageContent>> | null;
  reactions: Reaction[];
  /** The entry of the circle's log that it was sealed at. */
  head: string | null;
  /** By this device's clock. */
  expiresAtMs: number | null;
  /** For opening again once missing keys arrive. */
  wire: WireEntry;
};

type Authored = { authorId: string; authorName: string | null };

/** The server's name for the author stands only if it names the member who signed. */
function authorOf({ authorId, authorName }: Authored, opened: Opened<unknown> | null): Authored {
  const signerId = opened?.ok && opened.mode === "sealed" ? opened.authorId : null;
  return signerId === null || signerId === authorId
    ? { authorId, authorName }
    : { authorId: signerId, authorName: null };
}

async function openReactions(session: Session, conversation: Subject, entry: WireEntry): Promise<Reaction[]> {
  const facts = { conversation, messageId: entry.id };
  const reactions = await Promise.all(
    entry.reactions.map(async (reaction) => {
      const opened = await session.sealing.open(reactionBody, { id: reaction.id, facts }, reaction.body);
      // A reaction has no room for a warning, so it shows only if signed with keys that the member accepts.
      return opened.ok && opened.mode === "sealed" && !opened.unconfirmed
        ? [{ emoji: opened.content.emoji, ...authorOf(reaction, opened) }]
        : [];
    }),
  );
  return [...new Map(reactions.flat().map((reaction) => [reaction.authorId, reaction])).values()];
}

function headOf(body: string): string | null {
  const envelope = parseEnvelope(fromBase64(body));
  return envelope.mode === "plain" ? null : envelope.head;
}

export async function openEntry(session: Session, conversation: Subject, wire: WireEntry): Promise<ChatEntry> {
  const { body, expiresInMs, ...plain } = wire;
  const record = { id: wire.id, facts: { conversation, replyToId: wire.replyToId } };
  const [opened, reactions] = await Promise.all([
    wire.type === "text" ? session.sealing.open(messageBody, record, body ?? "") : null,
    openReactions(session, conversation, wire),
  ]);
  return {
    ...plain,
    ...authorOf(wire, opened),
    edited: opened?.ok && opened.mode === "sealed" ? opened.revision > 0 : wire.edited,
    opened: opened && wire.authorName === null ? withoutFiles(opened) : opened,
    reactions,
    head: opened?.ok && body ? headOf(body) : null,
    expiresAtMs: expiresInMs === null ? null : Date.now() + expiresInMs,
    wire,
  };
}

export function openEntries(session: Session, conversation: Subject, wires: WireEntry[]): Promise<ChatEntry[]> {
  return Promise.all(wires.map((wire) => openEntry(session, conversation, wire)));
}

export const awaitsKeys = (opened: Opened<unknown> | null) =>
  opened !== null && (opened.ok ? opened.unconfirmed : opened.reason !== "failed");

/** Whether new keys, or accepting someone's, might change what it shows. */
export const mayOpenDifferently = ({ opened, reactions, wire }: ChatEntry) =>
  awaitsKeys(opened) || reactions.length < wire.reactions.length;

export async function reopenEntry(session: Session, conversation: Subject, entry: ChatEntry): Promise<ChatEntry> {
  if (!mayOpenDifferently(entry)) return entry;
  return { ...(await openEntry(session, conversation, entry.wire)), expiresAtMs: entry.expiresAtMs };
}
