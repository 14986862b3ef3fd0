/** The chat list. Its cost depends on how many chats the member has, and not on how many messages are in them. */
import { randomUUID } from "node:crypto";
import { directCircle, mostUnreadCounted } from "@/protocol/chat/conversation";
import type { WireConversation } from "@/protocol/chat/wire";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { partiesIn, type PartyId, person } from "@/protocol/party";
import type { MemberContext } from "@/server/core/context/context";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { partiesOf } from "@/server/core/keyrings/parties";
import { transact, type Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { type Cursor, olderSql, pageOf } from "@/server/platform/db/paging";
import { base64Sql, isoSql } from "@/server/platform/db/text-sql";
import { decodeEnvelopes, entrySql } from "./entries";
import { partyNameSql, requireReachable } from "./parties";
import { shownSql, viewsSql } from "./readers";

/** An expression: how many messages the member has yet to read in the view `v`, among those that meet the condition. */
export function unreadSql(memberId: string, condition = Prisma.sql`true`): Prisma.Sql {
  // The inner limit also bounds a long run of the member's own messages.
  return Prisma.sql`(
    SELECT count(*)::int FROM (
      SELECT FROM (
        SELECT m.type, m."authorId", m."createdAt" FROM "Message" m
        WHERE ${shownSql(memberId)} AND m.position > v."readPosition" ORDER BY m.position DESC LIMIT ${2 * mostUnreadCounted}
      ) m WHERE m.type = 'text' AND m."authorId" <> ${memberId}::uuid AND ${condition} LIMIT ${mostUnreadCounted}
    ) counted)`;
}

const whileSeated = (current: string, last: string) =>
  base64Sql(Prisma.raw(`CASE WHEN v."leftPosition" IS NULL THEN v."${current}" ELSE v."${last}" END`));

function selectConversations(tx: Transaction, memberId: string, condition: Prisma.Sql, limit: number) {
  return tx.$queryRaw<WireConversation[]>`
    SELECT v.id, v.subject, v.party AS seat, CASE WHEN v."leftPosition" IS NULL THEN v."timerSeconds" END AS "timerSeconds",
      v.floor AS "hiddenThrough", v."readPosition", v.muted, v.listed,
      ${whileSeated("details", "lastDetails")} AS details, ${whileSeated("introduction", "lastIntroduction")} AS introduction,
      least(v."lastChange", v.ceiling) AS "lastChange", ${isoSql(Prisma.sql`v.at`)} AS "lastEntryAt",
      v."leftPosition" IS NOT NULL AS left, last.entry AS "lastEntry", ${unreadSql(memberId)} AS unread,
      v."archivedPosition" IS NOT NULL AND (v.muted OR coalesce(last.position, 0) <= v."archivedPosition") AS archived,
      (SELECT coalesce(json_object_agg(p.party, ${partyNameSql(Prisma.sql`p.party`)}), '{}') FROM "Participant" p
        WHERE p."conversationId" = v.id AND v.subject LIKE 'fixed:%') AS names
    FROM (
      SELECT * FROM (
        SELECT v.*, c.id, c.subject, c.details, c.introduction, c."timerSeconds", c."lastChange",
          coalesce(v."leftAt", c."lastEntryAt") AS at, v.opened OR c."lastChange" > 0 AS listed
        FROM ${viewsSql(memberId)} v JOIN "Conversation" c ON c.id = v."conversationId"
      ) v WHERE ${condition} ORDER BY at DESC, id DESC LIMIT ${limit}
    ) v
    LEFT JOIN LATERAL (
      SELECT m.position, ${entrySql("alone")} AS entry
      FROM (SELECT * FROM "Message" m WHERE ${shownSql(memberId)} ORDER BY m.position DESC LIMIT 1) m
    ) last ON true
    ORDER BY v.at DESC, v.id DESC`;
}

/** @throws AppError `not_found` unless the member takes or took part. */
export async function requireConversation(tx: Transaction, memberId: string, id: string): Promise<WireConversation> {
  const [conversation] = await selectConversations(tx, memberId, Prisma.sql`v."conversationId" = ${id}::uuid`, 1);
  if (!conversation) throw new AppError("not_found");
  return conversation;
}

export function envelopesOf(conversations: WireConversation[]) {
  return decodeEnvelopes(conversations.flatMap((one) => [one.details, one.introduction, one.lastEntry?.body ?? null]));
}

/** Newest first. */
export async function listConversations(ctx: MemberContext, cursor?: Cursor | null) {
  const { memberId } = ctx.viewer;
  const older = Prisma.sql`listed AND ${olderSql(cursor)}`;
  const found = await selectConversations(ctx.db, memberId, older, limits.pageSize + 1);
  const { rows: conversations, nextCursor } = pageOf(found, limits.pageSize, ({ id, lastEntryAt }) => ({
    at: lastEntryAt,
    id,
  }));
  return {
    conversations,
    nextCursor,
    keys: await bundleOf(ctx.db, memberId, { envelopes: envelopesOf(conversations) }),
  };
}

/** Finds or makes the one chat between two parties. */
export function openDirect(ctx: MemberContext, input: { party: PartyId; as?: PartyId }) {
  const { memberId } = ctx.viewer;
  const { party, as = person(memberId) } = input;
  const subject = directCircle(as, party);
  return transact(ctx.db, async (tx) => {
    if (!(await partiesOf(tx, memberId)).includes(as)) throw new AppError("forbidden");
    await requireReachable(tx, partiesIn(subject));
    await tx.conversation.createMany({ data: { id: randomUUID(), subject }, skipDuplicates: true });
    const { id: conversationId } = await tx.conversation.findUniqueOrThrow({
      where: { subject },
      select: { id: true },
    });
    const seats = partiesIn(subject).map((participant) => ({ conversationId, party: participant }));
    await tx.participant.createMany({ data: seats, skipDuplicates: true });
    await tx.chatState.createMany({ data: { conversationId, memberId }, skipDuplicates: true });
    return { id: conversationId };
  });
}
