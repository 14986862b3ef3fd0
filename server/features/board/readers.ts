/** Who may read a private post, its replies and the moderators' note. */
import { moderatorNote, privatePostBody, privateReplyBody } from "@/protocol/board/kinds";
import { boardTopic } from "@/protocol/board/post";
import { MODERATORS } from "@/protocol/party";
import { defineNote, defineSource, hrefOf } from "@/server/core/context/source";
import { publish } from "@/server/core/live/publish";
import { hasRole } from "@/server/core/members/roles";
import { query, type Tables, within } from "@/server/platform/db/typed";

const href = hrefOf("/board/private/", within<{ post: Tables["PrivatePost"] }>().ref("post.id"));

/** Their author and the moderators. */
const readablePosts = (memberId: string) =>
  query
    .selectFrom("PrivatePost as post")
    .where(({ eb, or }) => or([eb("post.authorId", "=", memberId), hasRole(memberId, "moderator")]));

export const readableBodies = (memberId: string) =>
  readablePosts(memberId).select([
    "id",
    "createdAt as at",
    href,
    "body as envelope",
    "authorId",
    "resolved",
    "position",
  ]);

export const readableReplies = (memberId: string) =>
  readablePosts(memberId)
    .innerJoin("PrivateReply as reply", "reply.postId", "post.id")
    .select(["reply.id", "reply.createdAt as at", href, "reply.body as envelope", "reply.authorId"])
    .select(["reply.postId", "post.authorId as postAuthorId"]);

/** The moderators alone. The post's author is not even told whether they keep one. */
export const readableNotes = (memberId: string) =>
  readablePosts(memberId)
    .where(hasRole(memberId, "moderator"))
    .select(["id", "createdAt as at", href, "moderatorNote as envelope", "authorId"]);

export const boardSources = [
  defineSource(privatePostBody, {
    readable: readableBodies,
    sealable: (memberId) => query.selectFrom("PrivatePost").select("id").where("authorId", "=", memberId),
  }),
  defineNote(moderatorNote, {
    readable: readableNotes,
    about: "authorId",
    onWrite: (tx) => publish(tx, { parties: [MODERATORS] }, boardTopic, {}),
  }),
  defineSource(privateReplyBody, {
    readable: readableReplies,
    sealable: (memberId) => query.selectFrom("PrivateReply").select("id").where("authorId", "=", memberId),
    stored: query
      .selectFrom("PrivateReply as reply")
      .innerJoin("PrivatePost as post", "post.id", "reply.postId")
      .select(["reply.id", "reply.body as envelope", "reply.postId", "post.authorId as postAuthorId"]),
  }),
];
