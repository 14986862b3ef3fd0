/** What of a conversation a member is shown. Every chat query starts from here. */
import { isGroup } from "@/protocol/chat/conversation";
import { AppError } from "@/protocol/errors";
import { hasRight, holderAt, type Right } from "@/protocol/keyrings/keyring";
import { type PartyId, person, type Subject } from "@/protocol/party";
import type { MemberContext } from "@/server/core/context/context";
import { liveKeyring } from "@/server/core/keyrings/logs";
import { partiesOf, partiesSql } from "@/server/core/keyrings/parties";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";

/**
 * A subquery: a row for each conversation that the member takes or took part in. They are shown the positions above
 * `floor`, up to and including `ceiling`. With several seats, a current one goes first, and their own before a team's.
 */
export function viewsSql(memberId: string): Prisma.Sql {
  return Prisma.sql`
    SELECT seat.*, state.muted IS TRUE AS muted, state."archivedPosition", state."memberId" IS NOT NULL AS opened,
      greatest(seat."hiddenThrough", state."clearedPosition") AS floor,
      coalesce(seat."leftPosition", 2147483647) AS ceiling,
      greatest(seat."joinedPosition", state."readPosition", state."clearedPosition") AS "readPosition"
    FROM (
      SELECT DISTINCT ON ("conversationId") * FROM "Participant" WHERE party = ANY(ARRAY(${partiesSql(memberId)}))
      ORDER BY "conversationId", "leftPosition" DESC NULLS FIRST, party
    ) seat
    LEFT JOIN "ChatState" state ON state."conversationId" = seat."conversationId" AND state."memberId" = ${memberId}::uuid`;
}

/** A condition: this position or change falls in a stretch that the view or participant `v` missed before coming back. */
export const missedSql = (number: Prisma.Sql) => Prisma.sql`(width_bucket(${number}, v.absences) % 2 = 1)`;

/** A condition on a message `m` and a view `v`. Such an edit would not open, and the earlier revision is gone. */
export const editedAfterLeavingSql = Prisma.sql`
  (m."editChange" > v.ceiling OR ${missedSql(Prisma.sql`m."editChange"`)}) IS TRUE`;

/** A condition on a message `m` and the member's view `v`. */
export function shownSql(memberId: string): Prisma.Sql {
  return Prisma.sql`(
    m."conversationId" = v."conversationId" AND m.position > v.floor AND m.position <= v.ceiling AND m.type <> 'expired'
    AND NOT ${missedSql(Prisma.sql`m.position`)}
    AND (m."expiresAt" IS NULL OR m."expiresAt" > now())
    AND NOT EXISTS (SELECT FROM "HiddenMessage" WHERE "memberId" = ${memberId}::uuid AND "messageId" = m.id))`;
}

/** The offset makes the planner find it by its id. Beside `shownSql` it may otherwise walk the whole timeline. */
export const messageByIdSql = (id: Prisma.Sql) => Prisma.sql`(SELECT * FROM "Message" WHERE id = ${id} OFFSET 0)`;

/** A subquery: the messages that the member may read, each with its `conversation` (the circle) and their `ceiling` and `absences`. */
export function readableMessagesSql(memberId: string, onlyId?: string): Prisma.Sql {
  const messages = onlyId === undefined ? Prisma.sql`"Message"` : messageByIdSql(Prisma.sql`${onlyId}::uuid`);
  return Prisma.sql`
    SELECT m.*, c.subject AS conversation, v.ceiling, v.absences FROM (${viewsSql(memberId)}) v
    JOIN "Conversation" c ON c.id = v."conversationId"
    JOIN ${messages} m ON ${shownSql(memberId)} AND m.type = 'text' AND NOT ${editedAfterLeavingSql}`;
}

/** An expression: the parties that take part in the conversation `c` now. */
export const audienceSql = Prisma.sql`
  ARRAY(SELECT party FROM "Participant" WHERE "conversationId" = c.id AND "leftPosition" IS NULL)`;

export type Seat = {
  conversationId: string;
  subject: Subject;
  audience: PartyId[];
  lastChange: number;
  /** Why the member cannot write here. */
  refusal: "left_group" | "blocked_by_you" | "not_deliverable" | null;
};

/** A query for the member's `Seat` in a conversation. Their own blocks do not bind an organisation that they write for. */
export function seatSql(memberId: string, conversationId: string): Prisma.Sql {
  return Prisma.sql`
    SELECT c.id AS "conversationId", c.subject, c."lastChange", ${audienceSql} AS audience,
      CASE WHEN seat.left THEN 'left_group' WHEN c.subject LIKE 'fixed:%' THEN (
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
    ) seat
    WHERE c.id = ${conversationId}::uuid AND seat.left IS NOT NULL`;
}

/** @throws AppError `not_found` unless the viewer takes or took part. */
export async function requireSeat(tx: Transaction, ctx: MemberContext, conversationId: string): Promise<Seat> {
  const [seat] = await tx.$queryRaw<Seat[]>(seatSql(ctx.viewer.memberId, conversationId));
  if (!seat) throw new AppError("not_found");
  return seat;
}

/** @throws AppError `not_found`, or the reason why the viewer cannot write here. */
export async function requireWritingSeat(tx: Transaction, ctx: MemberContext, conversationId: string): Promise<Seat> {
  const seat = await requireSeat(tx, ctx, conversationId);
  if (seat.refusal) throw new AppError(seat.refusal);
  return seat;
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
