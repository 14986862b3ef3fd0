/** What can happen to a message once it is sent. */
import { messageBody, reactionBody } from "@/protocol/chat/kinds";
import { AppError } from "@/protocol/errors";
import { person } from "@/protocol/party";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import type { Context, MemberContext } from "@/server/core/context/context";
import { checkEnvelope, isRepeat } from "@/server/core/sealed/check-envelope";
import { transact, type Transaction } from "@/server/platform/db/client";
import { rowsOf } from "@/server/platform/db/typed";
import { releaseAttachments } from "../files/attachments";
import { appendEntry, takeChange, tellThoseWhoLeft } from "./changes";
import { audienceSql, requireRight, requireParticipant, requireWriter, type Participation } from "./participation";
import { readableMessages } from "./readers";

type Target = { conversationId: string; id: string };

/** @throws AppError `not_found` unless the viewer can read it. */
async function requireReadable(tx: Transaction, ctx: MemberContext, { conversationId, id }: Target) {
  const readable = readableMessages(ctx.viewer.memberId, id).where("c.id", "=", conversationId);
  const [message] = await rowsOf(tx, readable.select(["m.authorId", "m.replyToId", "m.body"]));
  if (!message) throw new AppError("not_found");
  return message;
}

export function editMessage(ctx: MemberContext, input: Target & { body: string }) {
  return transact(ctx.db, async (tx) => {
    const { id } = input;
    const participant = await requireWriter(tx, ctx, input.conversationId);
    const { authorId, replyToId, body: previous } = await requireReadable(tx, ctx, input);
    if (authorId !== ctx.viewer.memberId) throw new AppError("forbidden");
    if (isRepeat(previous, input.body)) return;

    const record = { id, facts: { conversation: participant.subject, replyToId } };
    const body = await checkEnvelope(tx, ctx, messageBody, record, input.body, previous);
    if (parseEnvelope(body).mode === "plain") await requireRight(tx, ctx, participant.subject, "send");
    const change = await takeChange(tx, participant);
    const { count } = await tx.message.updateMany({
      where: { id, body: previous },
      data: { body, change, editChange: change },
    });
    if (count === 0) throw new AppError("revision_conflict");
    await tellThoseWhoLeft(tx, participant.conversationId, [id]);
  });
}

/** Sets the viewer's one reaction to a message, or with null takes it back. */
export function react(ctx: MemberContext, input: Target & { reaction: { id: string; body: string } | null }) {
  return transact(ctx.db, async (tx) => {
    const { id: messageId, reaction } = input;
    const authorId = ctx.viewer.memberId;
    const participant = await requireWriter(tx, ctx, input.conversationId);
    await requireReadable(tx, ctx, input);
    const stored = await tx.reaction.findUnique({ where: { messageId_authorId: { messageId, authorId } } });
    if (isRepeat(stored?.body ?? null, reaction?.body)) return;

    const facts = { conversation: participant.subject, messageId };
    const body = reaction && (await checkEnvelope(tx, ctx, reactionBody, { id: reaction.id, facts }, reaction.body));
    const change = await takeChange(tx, participant);
    // It may have been deleted while we waited for the lock.
    const { count } = await tx.message.updateMany({ where: { id: messageId, type: "text" }, data: { change } });
    if (count === 0) throw new AppError("not_found");
    await tx.reaction.deleteMany({ where: { messageId, authorId } });
    if (reaction && body) await tx.reaction.create({ data: { id: reaction.id, messageId, authorId, change, body } });
  });
}

/** Removes messages' ciphertext, and all that hangs on them. */
export async function emptyMessages(
  tx: Transaction,
  ctx: Context,
  participant: Pick<Participation, "conversationId" | "audience">,
  ids: string[],
  type: "deleted" | "expired",
): Promise<void> {
  const before = (await takeChange(tx, participant, ids.length)) - ids.length;
  await tx.$executeRaw`
    UPDATE "Message" m SET type = ${type}::"MessageType", change = ${before}::int + chosen.number, body = NULL,
      "replyToId" = NULL, "editChange" = NULL, "expiresAt" = CASE WHEN ${type === "deleted"}::boolean THEN "expiresAt" END
    FROM unnest(${ids}::uuid[]) WITH ORDINALITY AS chosen (id, number) WHERE m.id = chosen.id AND m.type <> 'expired'`;
  await tx.reaction.deleteMany({ where: { messageId: { in: ids } } });
  await releaseAttachments(tx, ctx, ids);
  await tellThoseWhoLeft(tx, participant.conversationId, ids);
}

/** Renumbers a member's messages that carry files, so that open chats fetch them again and find their author deleted. */
export async function withdrawAttachments(tx: Transaction, memberId: string): Promise<void> {
  const chats = await tx.$queryRaw<(Pick<Participation, "conversationId" | "audience"> & { ids: string[] })[]>`
    SELECT c.id AS "conversationId", ${audienceSql} AS audience, array_agg(DISTINCT m.id::text) AS ids
    FROM "File" f JOIN "Message" m ON m.id = f."messageId" JOIN "Conversation" c ON c.id = m."conversationId"
    WHERE f."ownerId" = ${memberId}::uuid GROUP BY c.id ORDER BY c.id`;
  for (const { ids, ...target } of chats) {
    const before = (await takeChange(tx, target, ids.length)) - ids.length;
    await tx.$executeRaw`
      UPDATE "Message" m SET change = ${before}::int + chosen.number
      FROM unnest(${ids}::uuid[]) WITH ORDINALITY AS chosen (id, number) WHERE m.id = chosen.id`;
    await tellThoseWhoLeft(tx, target.conversationId, ids);
  }
}

/** For the author, even one who has left or is blocked, and for a group's admins. */
export function deleteForEveryone(ctx: MemberContext, { conversationId, id }: Target) {
  return transact(ctx.db, async (tx) => {
    const participant = await requireParticipant(tx, ctx, conversationId);
    const message = await tx.message.findUnique({
      where: { id, conversationId },
      select: { authorId: true, type: true },
    });
    if (!message) throw new AppError("not_found");
    if (message.authorId !== ctx.viewer.memberId) await requireRight(tx, ctx, participant.subject, "manage");
    const audience = [...participant.audience, person(ctx.viewer.memberId)];
    if (message.type === "text") await emptyMessages(tx, ctx, { conversationId, audience }, [id], "deleted");
  });
}

export function deleteForMe(ctx: MemberContext, { conversationId, id }: Target) {
  return transact(ctx.db, async (tx) => {
    const { memberId } = ctx.viewer;
    await requireParticipant(tx, ctx, conversationId);
    // Numbered like any change, so that the member's other devices catch up on it.
    const change = await takeChange(tx, { conversationId, audience: [person(memberId)] });
    const where = { id, conversationId };
    const { count } = await tx.message.updateMany({
      where: { ...where, type: { in: ["text", "deleted"] } },
      data: { change },
    });
    if (count === 0) throw new AppError("not_found");
    await tx.hiddenMessage.createMany({ data: { memberId, messageId: id }, skipDuplicates: true });
  });
}

/** Sets how long messages sent from now on last. */
export function setTimer(
  ctx: MemberContext,
  { conversationId, seconds }: { conversationId: string; seconds: number | null },
) {
  return transact(ctx.db, async (tx) => {
    const participant = await requireWriter(tx, ctx, conversationId);
    await requireRight(tx, ctx, participant.subject, "edit");
    const changed = await tx.$executeRaw`
      UPDATE "Conversation" SET "timerSeconds" = ${seconds}::int
      WHERE id = ${conversationId}::uuid AND "timerSeconds" IS DISTINCT FROM ${seconds}::int`;
    if (changed === 0) return;
    await appendEntry(tx, participant, {
      type: "timer",
      authorId: ctx.viewer.memberId,
      reference: seconds?.toString(),
    });
  });
}
