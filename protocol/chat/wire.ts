/** How conversations and their entries travel. Envelopes are base64url. */
import type { PartyId, Subject } from "../party";

type WireReaction = { id: string; authorId: string; authorName: string | null; body: string };

export type WireEntry = {
  id: string;
  position: number;
  change: number;
  /** `gone`: expired, or deleted for this member. Only a catch-up carries those. */
  type: "text" | "deleted" | "gone" | "roster" | "details" | "timer";
  /** The server's word. A sealed message's author is the one whose signature holds. */
  authorId: string;
  /** Null once their account is deleted. */
  authorName: string | null;
  body: string | null;
  edited: boolean;
  replyToId: string | null;
  /** By type: the hash of the log entry, or the timer's seconds. */
  reference: string | null;
  /** A span rather than a time, so that a wrong clock on the device does no harm. */
  expiresInMs: number | null;
  createdAt: string;
  reactions: WireReaction[];
};

export type WireConversation = {
  id: string;
  subject: Subject;
  /** The party through which the member takes part: themselves, or one of their organisations. */
  seat: PartyId;
  /** Of a direct chat's parties. */
  names: Record<string, string | null>;
  details: string | null;
  introduction: string | null;
  timerSeconds: number | null;
  lastChange: number;
  lastEntryAt: string;
  lastEntry: WireEntry | null;
  /** Entries up to this position were cleared, or are from before the member's time. */
  hiddenThrough: number;
  readPosition: number;
  unread: number;
  muted: boolean;
  archived: boolean;
  left: boolean;
  /** False for a direct chat that only the other side has opened, and that is still empty. */
  listed: boolean;
};
