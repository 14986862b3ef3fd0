/** Pages of a timeline, and what has changed in it. */
import { sql } from "kysely";
import { isGroup } from "@/protocol/chat/conversation";
import type { WireConversation, WireEntry } from "@/protocol/chat/wire";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import type { MemberContext } from "@/server/core/context/context";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { Prisma } from "@/server/platform/db/generated/client";
import { toSql } from "@/server/platform/db/typed";
import { envelopesOf, requireConversation } from "./conversations";
import { asGone, entrySql, envelopesIn } from "./entries";
import { messageById, missedPositionSql, shownSql, viewsSql } from "./readers";

type Row = { entry: WireEntry; shown: boolean; quoted: WireEntry | null };

const repliedToSql = toSql(messageById(sql`replied.id`));

const viewSql = (memberId: string, conversationId: string) =>
  Prisma.sql`(SELECT * FROM ${viewsSql(memberId)} v WHERE "conversationId" = ${conversationId}::uuid) v`;

/** `choice` goes on from `WHERE`, and picks messages `m`. Each comes with the message that it replies to. */
function selectEntries(ctx: MemberContext, conversationId: string, choice: Prisma.Sql) {
  const { memberId } = ctx.viewer;
  return ctx.db.$queryRaw<Row[]>`
    SELECT ${entrySql("withReactions")} AS entry, ${shownSql(memberId)} AS shown, quote.entry AS quoted
    FROM ${viewSql(memberId, conversationId)}
    CROSS JOIN LATERAL (SELECT * FROM "Message" m WHERE ${choice}) m
    CROSS JOIN LATERAL (SELECT m."replyToId" AS id) replied
    LEFT JOIN LATERAL (
      SELECT ${entrySql("alone")} AS entry FROM ${repliedToSql} m
      WHERE ${shownSql(memberId)} LIMIT 1
    ) quote ON true
    ORDER BY m.position`;
}

function entriesOf(rows: Row[]) {
  return {
    entries: rows.map(({ entry, shown }) => (shown ? entry : asGone(entry))),
    quoted: rows.flatMap(({ quoted, shown }) => (shown && quoted ? [quoted] : [])),
  };
}

async function positionOf(ctx: MemberContext, conversationId: string, messageId: string): Promise<number> {
  const [row] = await selectEntries(ctx, conversationId, Prisma.sql`m.id = ${messageId}::uuid`);
  if (!row?.shown) throw new AppError("not_found");
  return row.entry.position;
}

/** How far anyone else has read. A member who sends no receipts sees none, and nor does one who has left. */
async function receiptPosition(
  { db, viewer: { memberId } }: MemberContext,
  { id: conversationId, left }: WireConversation,
): Promise<number> {
  if (left) return 0;
  const [row] = await db.$queryRaw<{ position: number | null }[]>`
    SELECT max("receiptPosition") AS position FROM "ChatState"
    WHERE "conversationId" = ${conversationId}::uuid AND "memberId" <> ${memberId}::uuid
      AND NOT EXISTS (SELECT FROM "ChatPreferences" WHERE "memberId" = ${memberId}::uuid AND NOT "readReceipts")`;
  return row?.position ?? 0;
}

type HistoryInput = { conversationId: string; before?: number; after?: number; around?: string; limit: number };

/** The newest entries, or those before or after a position, or around a message. Oldest first. */
export async function readHistory(ctx: MemberContext, { conversationId, before, after, around, limit }: HistoryInput) {
  const { memberId } = ctx.viewer;
  // Read first: whatever changes while the page is read has a higher number, so the next catch-up brings it.
  const conversation = await requireConversation(ctx.db, memberId, conversationId);
  const centre = around === undefined ? undefined : await positionOf(ctx, conversationId, around);
  const from = centre ?? after;
  const until = centre === undefined ? (before ?? conversation.lastChange + 1) : centre + 1;
  const page = (range: Prisma.Sql) =>
    selectEntries(ctx, conversationId, Prisma.sql`${shownSql(memberId)} AND ${range} LIMIT ${limit + 1}`);
  const [older, newer, readByOthers] = await Promise.all([
    after === undefined ? page(Prisma.sql`m.position < ${until} ORDER BY m.position DESC`) : [],
    from === undefined ? [] : page(Prisma.sql`m.position > ${from} ORDER BY m.position`),
    receiptPosition(ctx, conversation),
  ]);

  const { entries, quoted } = entriesOf([...older.slice(-limit), ...newer.slice(0, limit)]);
  const keys = await bundleOf(ctx.db, memberId, {
    envelopes: [...envelopesIn([...entries, ...quoted]), ...envelopesOf([conversation])],
    subjects: isGroup(conversation.subject) ? [] : [conversation.subject],
  });
  return {
    conversation,
    entries,
    quoted,
    hasOlder: older.length > limit,
    hasNewer: newer.length > limit,
    readByOthers,
    keys,
  };
}

/** The entries that are new or changed since a number, as they are now. Ask again from `through` while it is behind. */
export async function readChanges(
  ctx: MemberContext,
  { conversationId, since }: { conversationId: string; since: number },
) {
  const conversation = await requireConversation(ctx.db, ctx.viewer.memberId, conversationId);
  const [rows, readByOthers] = await Promise.all([
    selectEntries(
      ctx,
      conversationId,
      Prisma.sql`m."conversationId" = v."conversationId" AND m.position > v.floor AND NOT ${missedPositionSql}
        AND m.change > ${since} AND m.change <= ${conversation.lastChange} ORDER BY m.change LIMIT ${limits.largestPageSize}`,
    ),
    receiptPosition(ctx, conversation),
  ]);
  const full = rows.length === limits.largestPageSize;
  const through = full ? Math.max(...rows.map(({ entry }) => entry.change)) : conversation.lastChange;
  return { conversation, ...entriesOf(rows), through, readByOthers };
}
