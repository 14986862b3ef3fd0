import { groupDetails, groupIntroduction, messageBody, reactionBody } from "@/protocol/chat/kinds";
import { Prisma } from "../db/generated/client";
import type { SealedSource } from "../sealed/source";
import { readableMessagesSql, viewsSql } from "./access";

const hrefSql = Prisma.sql`'/chat/' || m."conversationId" || '?message=' || m.id`;

const groupsSql = (memberId: string, envelope: Prisma.Sql) => Prisma.sql`
  SELECT c.id, c."createdAt" AS at, '/chat/' || c.id AS href, ${envelope} AS envelope, c.id AS "groupId"
  FROM (${viewsSql(memberId)}) v JOIN "Conversation" c ON c.id = v."conversationId" WHERE v."leftPosition" IS NULL`;

export const chatSources: SealedSource[] = [
  {
    field: messageBody,
    readable: (memberId) => Prisma.sql`
      SELECT id, "createdAt" AS at, ${hrefSql} AS href, body AS envelope, conversation, "replyToId"
      FROM (${readableMessagesSql(memberId)}) m`,
  },
  {
    field: reactionBody,
    // A reaction shows only if its own author signed it when they made it.
    sealableBy: () => Prisma.sql`FALSE`,
    readable: (memberId) => Prisma.sql`
      SELECT r.id, r."createdAt" AS at, ${hrefSql} AS href, r.body AS envelope, m.conversation, r."messageId"
      FROM (${readableMessagesSql(memberId)}) m JOIN "Reaction" r ON r."messageId" = m.id AND r.change <= m.ceiling`,
  },
  { field: groupDetails, readable: (memberId) => groupsSql(memberId, Prisma.sql`c.details`) },
  { field: groupIntroduction, readable: (memberId) => groupsSql(memberId, Prisma.sql`c.introduction`) },
];
