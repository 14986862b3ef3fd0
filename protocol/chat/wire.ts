/** How conversations and their entries travel. Envelopes are base64url. */
import * as z from "zod";
import type { PartyId, Subject } from "../party";

const authored = {
  id: z.string(),
  /** The server's word. A sealed message's author is the one whose signature holds. */
  authorId: z.string(),
  /** Null once their account is deleted. */
  authorName: z.string().nullable(),
};

export const wireEntrySchema = z.object({
  ...authored,
  position: z.int(),
  change: z.int(),
  /** `gone`: expired, or deleted for this member. Only a catch-up carries those. */
  type: z.enum(["text", "deleted", "gone", "roster", "details", "timer"]),
  body: z.string().nullable(),
  /** With `deleted`: it was edited after the member left, so there is no revision that they can read. */
  edited: z.boolean(),
  replyToId: z.string().nullable(),
  /** By type: the hash of the log entry, or the timer's seconds. */
  reference: z.string().nullable(),
  /** A span rather than a time, so that a wrong clock on the device does no harm. */
  expiresInMs: z.number().nullable(),
  createdAt: z.string(),
  reactions: z.array(z.object({ ...authored, body: z.string() })),
});
export type WireEntry = z.infer<typeof wireEntrySchema>;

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
