/** Whether a member takes part in a conversation, and what they may do there. */
import { isGroup } from "@/protocol/chat/conversation";
import { AppError } from "@/protocol/errors";
import { hasRight, holderAt, type Right } from "@/protocol/keyrings/keyring";
import { type PartyId, person, type Subject } from "@/protocol/party";
import type { MemberContext } from "@/server/core/context/context";
import { liveKeyring } from "@/server/core/keyrings/logs";
import { partiesOf, partiesSql } from "@/server/core/keyrings/parties";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";

/** An expression: the parties that take part in the conversation `c` now. */
export const audienceSql = Prisma.sql`
  ARRAY(SELECT party FROM "Participant" WHERE "conversationId" = c.id AND "leftPosition" IS NULL)`;

export type Participation = {
  conversationId: string;
  subject: Subject;
  audience: PartyId[];
  lastChange: number;
  /** Why the member cannot write here. */
  refusal: "left_group" | "blocked_by_you" | "not_deliverable" | null;
};

/** A query for the member's `Participation` in a conversation. Their own blocks do not bind an organisation that they write for. */
export function participationSql(memberId: string, conversationId: string): Prisma.Sql {
  return Prisma.sql`
    SELECT c.id AS "conversationId", c.subject, c."lastChange", ${audienceSql} AS audience,
      CASE WHEN participant.left THEN 'left_group' WHEN c.subject LIKE 'fixed:%' THEN (
        SELECT CASE
          WHEN EXISTS (SELECT FROM "Block" WHERE "memberId" = ${memberId}::uuid AND "blockedId" = other.id)
            AND ${person(memberId)} = ANY(${audienceSql})
          THEN 'blocked_by_you'
          WHEN other.status = 'deleted'
            OR EXISTS (SELECT FROM "Block" WHERE "memberId" = other.id AND "blockedId" = ${memberId}::uuid)
          THEN 'not_deliverable' END
        FROM "Member" other WHERE other.id = (
          SELECT substr(party, 8)::uuid FROM "Participant"
          WHERE "conversationId" = c.id AND party LIKE 'person:%' AND party <> ${person(memberId)})
      ) END AS refusal
    FROM "Conversation" c, (
      SELECT every("leftPosition" IS NOT NULL) AS left FROM "Participant"
      WHERE "conversationId" = ${conversationId}::uuid AND party = ANY(ARRAY(${partiesSql(memberId)}))
    ) participant
    WHERE c.id = ${conversationId}::uuid AND participant.left IS NOT NULL`;
}

/** @throws AppError `not_found` unless the viewer takes or took part. */
export async function requireParticipant(
  tx: Transaction,
  ctx: MemberContext,
  conversationId: string,
): Promise<Participation> {
  const [participant] = await tx.$queryRaw<Participation[]>(participationSql(ctx.viewer.memberId, conversationId));
  if (!participant) throw new AppError("not_found");
  return participant;
}

/** @throws AppError `not_found`, or the reason why the viewer cannot write here. */
export async function requireWriter(
  tx: Transaction,
  ctx: MemberContext,
  conversationId: string,
): Promise<Participation> {
  const participant = await requireParticipant(tx, ctx, conversationId);
  if (participant.refusal) throw new AppError(participant.refusal);
  return participant;
}

/** By a group's verified log. In a direct chat both sides have every right but `manage`. @throws AppError `forbidden` */
export async function requireRight(tx: Transaction, ctx: MemberContext, subject: Subject, right: Right): Promise<void> {
  if (!isGroup(subject) && right !== "manage") return;
  const keyring = await liveKeyring(tx, ctx, subject);
  const allowed = (await partiesOf(tx, ctx.viewer.memberId)).some((party) => {
    const holder = keyring && holderAt(keyring, party);
    return holder && hasRight(holder, keyring.head.rules, right);
  });
  if (!allowed) throw new AppError("forbidden");
}
