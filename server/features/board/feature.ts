import { moderatorNote, privatePostBody, privateReplyBody } from "@/protocol/board/kinds";
import { boardTopic } from "@/protocol/board/post";
import type { Feature } from "@/server/core/context/feature";
import { publish } from "@/server/core/live/publish";
import { Prisma } from "@/server/platform/db/generated/client";
import { mayReadPostSql, moderatesSql } from "./readers";

const wroteSql = (memberId: string) => Prisma.sql`"authorId" = ${memberId}::uuid`;
const hrefSql = Prisma.sql`'/board/private/' || post.id AS href`;

export const boardFeature: Feature = {
  sources: [
    {
      field: privatePostBody,
      sealableBy: wroteSql,
      readable: (memberId) => Prisma.sql`
        SELECT id, "createdAt" AS at, ${hrefSql}, body AS envelope, "authorId"
        FROM "PrivatePost" post WHERE ${mayReadPostSql(memberId)}`,
    },
    {
      field: moderatorNote,
      readable: (memberId) => Prisma.sql`
        SELECT id, "createdAt" AS at, ${hrefSql}, "moderatorNote" AS envelope, "authorId"
        FROM "PrivatePost" post WHERE ${moderatesSql(memberId)}`,
    },
    {
      field: privateReplyBody,
      stored: Prisma.sql`
        SELECT reply.id, reply.body AS envelope, reply."postId", post."authorId" AS "postAuthorId"
        FROM "PrivateReply" reply JOIN "PrivatePost" post ON post.id = reply."postId"`,
      sealableBy: wroteSql,
      readable: (memberId) => Prisma.sql`
        SELECT reply.id, reply."createdAt" AS at, ${hrefSql}, reply.body AS envelope,
          reply."authorId", reply."postId", post."authorId" AS "postAuthorId"
        FROM "PrivateReply" reply JOIN "PrivatePost" post ON post.id = reply."postId" WHERE ${mayReadPostSql(memberId)}`,
    },
  ],

  /** What they replied as a moderator stays: it is part of someone else's history. */
  async eraseMember(tx, _ctx, authorId) {
    await tx.post.deleteMany({ where: { authorId } });
    await tx.privatePost.deleteMany({ where: { authorId } });
    await publish(tx, "everyone", boardTopic, {});
  },
};
