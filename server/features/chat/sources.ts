import { groupDetails, groupIntroduction, messageBody, reactionBody } from "@/protocol/chat/kinds";
import type { SealedSource } from "@/server/core/context/source";
import { Prisma } from "@/server/platform/db/generated/client";
import { missedSql, readableMessagesSql, viewsSql } from "./readers";

const hrefSql = Prisma.sql`'/chat/' || m."conversationId" || '?message=' || m.id`;

const groupsSql = (memberId: string, envelope: Prisma.Sql) => Prisma.sql`
  SELECT c.id, c."createdAt" AS at, '/chat/' || c.id AS href, ${envelope} AS envelope, c.id AS "groupId"
  FROM (${viewsSql(memberId)}) v JOIN "Conversation" c ON c.id = v."conversationId" WHERE v."leftPosition" IS NULL`;

/** With the copies that are kept for those who left. */
const storedGroupsSql = (column: Prisma.Sql, copy: Prisma.Sql) => Prisma.sql`
  SELECT id, ${column} AS envelope, id AS "groupId" FROM "Conversation"
  UNION ALL SELECT "conversationId", ${copy}, "conversationId" FROM "Participant"`;

export const chatSources: SealedSource[] = [
  {
    field: messageBody,
    stored: Prisma.sql`
      SELECT m.id, m.body AS envelope, c.subject AS conversation, m."replyToId"
      FROM "Message" m JOIN "Conversation" c ON c.id = m."conversationId"`,
    readable: (memberId) => Prisma.sql`
      SELECT id, "createdAt" AS at, ${hrefSql} AS href, body AS envelope, conversation, "replyToId",
        ceil(extract(epoch FROM "expiresAt" - now()) * 1000)::float8 AS "expiresInMs",
        "authorId" IN (SELECT id FROM "Member" WHERE status = 'deleted') AS "filesRemoved"
      FROM (${readableMessagesSql(memberId)}) m`,
    readers: (id) => Prisma.sql`
      SELECT v.party FROM "Message" m JOIN "Participant" v USING ("conversationId")
      WHERE m.id = ${id}::uuid AND m.position > v."hiddenThrough" AND NOT ${missedSql(Prisma.sql`m.position`)}
        AND greatest(m.position, m."editChange") <= coalesce(v."leftPosition", 2147483647)
        AND NOT EXISTS (SELECT FROM "Member" WHERE status = 'deleted' AND 'person:' || id = v.party)`,
  },
  {
    field: reactionBody,
    stored: Prisma.sql`
      SELECT r.id, r.body AS envelope, c.subject AS conversation, r."messageId"
      FROM "Reaction" r JOIN "Message" m ON m.id = r."messageId" JOIN "Conversation" c ON c.id = m."conversationId"`,
    // A reaction shows only if its own author signed it when they made it.
    sealableBy: () => Prisma.sql`FALSE`,
    readable: (memberId) => Prisma.sql`
      SELECT r.id, r."createdAt" AS at, ${hrefSql} AS href, r.body AS envelope, m.conversation, r."messageId"
      FROM (${readableMessagesSql(memberId)}) m JOIN "Reaction" r ON r."messageId" = m.id AND r.change <= m.ceiling,
        LATERAL (SELECT m.absences) v WHERE NOT ${missedSql(Prisma.sql`r.change`)}`,
  },
  {
    field: groupDetails,
    stored: storedGroupsSql(Prisma.sql`details`, Prisma.sql`"lastDetails"`),
    readable: (memberId) => groupsSql(memberId, Prisma.sql`c.details`),
  },
  {
    field: groupIntroduction,
    stored: storedGroupsSql(Prisma.sql`introduction`, Prisma.sql`"lastIntroduction"`),
    readable: (memberId) => groupsSql(memberId, Prisma.sql`c.introduction`),
  },
];
