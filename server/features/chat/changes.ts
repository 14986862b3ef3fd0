/** Numbers a conversation's changes. Each function locks its row until the commit, and tells the participants. */
import { randomUUID } from "node:crypto";
import type { Bytes } from "@/protocol/bytes";
import { changeTopic, viewTopic } from "@/protocol/chat/topics";
import type { WireEntry } from "@/protocol/chat/wire";
import { AppError } from "@/protocol/errors";
import { toPartyId } from "@/protocol/party";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import { fitsEvent, publish } from "@/server/core/live/publish";
import type { Transaction } from "@/server/platform/db/client";
import type { MessageType } from "@/server/platform/db/generated/enums";
import { entrySql } from "./entries";
import type { Participation } from "./participation";

type Target = Pick<Participation, "conversationId" | "audience">;

/** Takes `count` numbers for changes to existing entries, and gives the last. */
export async function takeChange(tx: Transaction, { conversationId, audience }: Target, count = 1): Promise<number> {
  const { lastChange: change } = await tx.conversation.update({
    where: { id: conversationId },
    data: { lastChange: { increment: count } },
    select: { lastChange: true },
  });
  await publish(tx, { parties: audience }, changeTopic, { conversationId, change });
  return change;
}

/** Those who left get no more numbers, so they are told to look again when messages that they still see lose something. */
export async function tellThoseWhoLeft(tx: Transaction, conversationId: string, messageIds: string[]): Promise<void> {
  const seats = await tx.$queryRaw<{ party: string }[]>`
    SELECT party FROM "Participant" p WHERE "conversationId" = ${conversationId}::uuid AND "leftPosition" IS NOT NULL
      AND EXISTS (SELECT FROM "Message" m
        WHERE m.id = ANY(${messageIds}::uuid[]) AND m.position > p."hiddenThrough" AND m.position <= p."leftPosition")`;
  const parties = seats.map(({ party }) => toPartyId(party));
  await publish(tx, { parties }, viewTopic, { conversationId, readOnly: false });
}

type NewEntry = {
  type: MessageType;
  authorId: string;
  id?: string;
  body?: Bytes;
  replyToId?: string | null;
  reference?: string | null;
};

/** Adds an entry to the end of the timeline, and gives its position. */
export async function appendEntry(tx: Transaction, target: Target, entry: NewEntry): Promise<number> {
  const { conversationId, audience } = target;
  const { type, authorId, id = randomUUID(), body = null, replyToId = null, reference = null } = entry;
  const [row] = await tx.$queryRaw<{ entry: WireEntry }[]>`
    WITH c AS (
      UPDATE "Conversation" SET "lastChange" = "lastChange" + 1, "lastEntryAt" = clock_timestamp()
      WHERE id = ${conversationId}::uuid RETURNING id, "lastChange", "lastEntryAt", "timerSeconds"
    ), m AS (
      INSERT INTO "Message"
        (id, "conversationId", position, change, type, "authorId", body, "replyToId", reference, "createdAt", "expiresAt")
      SELECT ${id}::uuid, id, "lastChange", "lastChange", ${type}::"MessageType", ${authorId}::uuid, ${body}::bytea,
        ${replyToId}::uuid, ${reference}::text, "lastEntryAt",
        CASE WHEN ${type === "text"}::boolean THEN "lastEntryAt" + "timerSeconds" * interval '1 second' END
      FROM c ON CONFLICT (id) DO NOTHING RETURNING *
    )
    SELECT ${entrySql("alone")} AS entry FROM m, (SELECT "lastChange" AS ceiling, '{}'::int[] AS absences FROM c) v`;
  if (!row) throw new AppError("id_reused");
  const event = { conversationId, change: row.entry.position };
  const whole = { ...event, entry: row.entry };
  // Only a sealed one: a plain one has not locked the circle, whose roster may have changed since it was read.
  const travels = body !== null && parseEnvelope(body).mode !== "plain" && fitsEvent(changeTopic, whole);
  await publish(tx, { parties: audience }, changeTopic, travels ? whole : event);
  return event.change;
}
