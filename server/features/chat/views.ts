/** A member's own view of a conversation: how far they have read, and whether it is muted, archived or cleared. */
import { receiptTopic, typingTopic, viewTopic } from "@/protocol/chat/topics";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import type { MemberContext } from "@/server/core/context/context";
import { publish } from "@/server/core/live/publish";
import { transact } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { rowsOf } from "@/server/platform/db/typed";
import { requireParticipant, requireWriter } from "./participation";
import { readPreferences } from "./preferences";
import { readableMessages, viewsSql } from "./readers";

/** An expression: how far the conversation `c` goes for the member. A position past that would tell a leaver how busy it is. */
const lastShownSql = (memberId: string) => Prisma.sql`
  least(c."lastChange", (SELECT ceiling FROM ${viewsSql(memberId)} v WHERE v."conversationId" = c.id))`;

export function markRead(
  ctx: MemberContext,
  { conversationId, position }: { conversationId: string; position: number },
) {
  return transact(ctx.db, async (tx) => {
    const { memberId } = ctx.viewer;
    const { refusal } = await requireParticipant(tx, ctx, conversationId);
    const [state] = await tx.$queryRaw<{ receiptPosition: number; authors: string[] }[]>`
      WITH reached AS (
        SELECT least(${position}::int, ${lastShownSql(memberId)}) AS position, ${refusal === null}::boolean
          AND NOT EXISTS (SELECT FROM "ChatPreferences" WHERE "memberId" = ${memberId}::uuid AND NOT "readReceipts") AS shared
        FROM "Conversation" c WHERE id = ${conversationId}::uuid
      )
      INSERT INTO "ChatState" AS state ("conversationId", "memberId", "readPosition", "receiptPosition")
      SELECT ${conversationId}::uuid, ${memberId}::uuid, position, CASE WHEN shared THEN position ELSE 0 END FROM reached
      ON CONFLICT ("conversationId", "memberId") DO UPDATE SET "readPosition" = excluded."readPosition",
        "receiptPosition" = greatest(state."receiptPosition", excluded."receiptPosition")
      WHERE state."readPosition" < excluded."readPosition"
      RETURNING "receiptPosition", ARRAY(
        SELECT DISTINCT "authorId"::text FROM (
          SELECT m."authorId" FROM "Message" m
          WHERE m."conversationId" = ${conversationId}::uuid AND m.type <> 'expired' AND m.position <= state."receiptPosition"
            -- A subquery sees the row as it was before this statement.
            AND m.position > coalesce((SELECT "receiptPosition" FROM "ChatState"
              WHERE "conversationId" = ${conversationId}::uuid AND "memberId" = ${memberId}::uuid), 0)
          ORDER BY m.position DESC LIMIT ${limits.pageSize}
        ) read WHERE "authorId" <> ${memberId}::uuid
          AND NOT EXISTS (SELECT FROM "ChatPreferences" WHERE "memberId" = "authorId" AND NOT "readReceipts")
      ) AS authors`;
    if (!state) return;
    await publish(tx, { members: [memberId] }, viewTopic, { conversationId, readOnly: true });
    await publish(tx, { members: state.authors }, receiptTopic, { conversationId, position: state.receiptPosition });
  });
}

/** Who has read one of the viewer's own messages. */
export async function readReceipts(ctx: MemberContext, id: string) {
  const { memberId } = ctx.viewer;
  const own = readableMessages(memberId, id).where("m.authorId", "=", memberId);
  const [message] = await rowsOf(ctx.db, own.select(["m.conversationId", "m.position"]));
  if (!message) throw new AppError("not_found");
  if (!(await readPreferences(ctx.db, memberId)).readReceipts) return [];
  // They would name those who have joined since.
  if ((await requireParticipant(ctx.db, ctx, message.conversationId)).refusal === "left_group") return [];
  const read = { conversationId: message.conversationId, receiptPosition: { gte: message.position } };
  return ctx.db.member.findMany({
    where: { id: { not: memberId }, chatStates: { some: read } },
    select: { id: true, name: true },
    orderBy: { searchName: "asc" },
  });
}

type ViewChange = { conversationId: string; muted?: boolean; archived?: boolean; clearThrough?: number };

export function changeView(ctx: MemberContext, { conversationId, muted, archived, clearThrough }: ViewChange) {
  return transact(ctx.db, async (tx) => {
    const { memberId } = ctx.viewer;
    await requireParticipant(tx, ctx, conversationId);
    const key = { conversationId, memberId };
    await tx.chatState.createMany({ data: key, skipDuplicates: true });
    await tx.$executeRaw`
      UPDATE "ChatState" state SET muted = coalesce(${muted ?? null}::boolean, muted),
        "clearedPosition" = greatest("clearedPosition", least(${clearThrough ?? 0}::int, ${lastShownSql(memberId)})),
        "archivedPosition" = CASE
          WHEN ${archived ?? null}::boolean THEN ${lastShownSql(memberId)}
          WHEN NOT ${archived ?? null}::boolean OR "archivedPosition" IS NULL THEN NULL
          -- Muting or unmuting leaves the chat on whichever side of the archive it is.
          WHEN muted THEN ${lastShownSql(memberId)}
          WHEN NOT EXISTS (SELECT FROM "Message" m
            WHERE m."conversationId" = c.id AND m.position > "archivedPosition" AND m.position <= ${lastShownSql(memberId)}
              AND m.type <> 'expired') THEN "archivedPosition"
        END
      FROM "Conversation" c
      WHERE c.id = state."conversationId" AND c.id = ${conversationId}::uuid AND "memberId" = ${memberId}::uuid`;
    await publish(tx, { members: [memberId] }, viewTopic, { conversationId, readOnly: false });
  });
}

export async function announceTyping(ctx: MemberContext, conversationId: string): Promise<void> {
  const { memberId } = ctx.viewer;
  const { audience, lastChange } = await requireWriter(ctx.db, ctx, conversationId);
  if (!(await readPreferences(ctx.db, memberId)).typingIndicators) return;
  const { name } = await ctx.db.member.findUniqueOrThrow({ where: { id: memberId }, select: { name: true } });
  await publish(ctx.db, { parties: audience }, typingTopic, {
    conversationId,
    memberId,
    name,
    afterChange: lastChange,
  });
}
