import { sql } from "kysely";
import { postCircle, privatePostBody, privateReplyBody } from "@/protocol/board/kinds";
import { boardTopic } from "@/protocol/board/post";
import { type Bytes, toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { MODERATORS, person } from "@/protocol/party";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { publish } from "@/server/core/live/publish";
import { checkEnvelope, isRepeat } from "@/server/core/sealed/check-envelope";
import { transact, type Transaction } from "@/server/platform/db/client";
import { pageOf } from "@/server/platform/db/paging";
import { rowsOf } from "@/server/platform/db/typed";
import { keepFiles } from "../files/attachments";
import { deleteFiles } from "../files/sweep";
import { readableBodies, readableNotes, readableReplies } from "./readers";

const tellReaders = (tx: Transaction, authorId: string) =>
  publish(tx, { parties: [person(authorId), MODERATORS] }, boardTopic, {});

type Row = { id: string; authorId: string; envelope: Bytes; at: Date };

const toWire = ({ id, authorId, envelope, at }: Row) => ({
  id,
  authorId,
  body: toBase64(envelope),
  createdAt: at.toISOString(),
});

/** @throws AppError `not_found` */
async function findPost(tx: Transaction, { viewer }: MemberContext, id: string) {
  const [post] = await rowsOf(tx, readableBodies(viewer.memberId).where("id", "=", id));
  if (!post) throw new AppError("not_found");
  return post;
}

export async function listPrivatePosts({ db, viewer }: MemberContext, { cursor }: { cursor?: number | null }) {
  const all = readableBodies(viewer.memberId).select(({ selectFrom }) =>
    selectFrom("PrivateReply")
      .whereRef("postId", "=", "post.id")
      .select(sql<number>`count(*)::int`.as("count"))
      .$asScalar()
      .as("replyCount"),
  );
  const older = typeof cursor === "number" ? all.where("position", "<", cursor) : all;
  const found = await rowsOf(db, older.orderBy("position", "desc").limit(limits.pageSize + 1));
  const { rows, nextCursor } = pageOf(found, limits.pageSize, ({ position }) => position);
  return {
    posts: rows.map((row) => ({ ...toWire(row), resolved: row.resolved, replyCount: row.replyCount })),
    nextCursor,
    keys: await bundleOf(db, viewer.memberId, { envelopes: rows.map(({ envelope }) => envelope) }),
  };
}

export async function getPrivatePost(ctx: MemberContext, id: string) {
  const { memberId } = ctx.viewer;
  const post = await findPost(ctx.db, ctx, id);
  const [replies, [note]] = await Promise.all([
    rowsOf(ctx.db, readableReplies(memberId).where("post.id", "=", id).orderBy("reply.position")),
    rowsOf(ctx.db, readableNotes(memberId).where("id", "=", id)),
  ]);
  const envelopes = [post, ...replies, note].map((record) => record?.envelope ?? null);
  return {
    ...toWire(post),
    resolved: post.resolved,
    moderatorNote: note?.envelope ? toBase64(note.envelope) : null,
    replies: replies.map(toWire),
    keys: await bundleOf(ctx.db, memberId, { envelopes, subjects: [postCircle(post.authorId)] }),
  };
}

export function createPrivatePost(
  ctx: MemberContext,
  { id, body, fileIds = [] }: { id: string; body: string; fileIds?: string[] },
) {
  const authorId = ctx.viewer.memberId;
  return transact(ctx.db, async (tx) => {
    const stored = await tx.privatePost.findUnique({ where: { id } });
    if (stored?.authorId === authorId && isRepeat(stored.body, body)) return;
    if (stored) throw new AppError("id_reused");
    await tx.privatePost.create({
      data: { id, authorId, body: await checkEnvelope(tx, ctx, privatePostBody, { id, facts: { authorId } }, body) },
    });
    await keepFiles(tx, ctx, { fileIds, privatePostId: id });
    await tellReaders(tx, authorId);
  });
}

/** A reply from the author puts a resolved post before the moderators again. */
export function replyToPrivatePost(
  ctx: MemberContext,
  { id, postId, body }: { id: string; postId: string; body: string },
) {
  const authorId = ctx.viewer.memberId;
  return transact(ctx.db, async (tx) => {
    const stored = await tx.privateReply.findUnique({ where: { id } });
    if (stored?.authorId === authorId && isRepeat(stored.body, body)) return;
    if (stored) throw new AppError("id_reused");
    const post = await findPost(tx, ctx, postId);
    const bytes = await checkEnvelope(
      tx,
      ctx,
      privateReplyBody,
      { id, facts: { postId, postAuthorId: post.authorId } },
      body,
    );
    if ((await tx.privateReply.count({ where: { postId } })) >= limits.repliesPerPrivatePost)
      throw new AppError("too_many_replies");
    await tx.privateReply.create({ data: { id, postId, authorId, body: bytes } });
    if (post.authorId === authorId) await tx.privatePost.update({ where: { id: postId }, data: { resolved: false } });
    await tellReaders(tx, post.authorId);
  });
}

export function resolvePrivatePost(ctx: MemberContext, { id, resolved }: { id: string; resolved: boolean }) {
  return transact(ctx.db, async (tx) => {
    const { authorId } = await tx.privatePost.update({ where: { id }, data: { resolved } });
    await tellReaders(tx, authorId);
    await audit(tx, ctx, {
      action: "post.moderated",
      subjectId: authorId,
      details: { postId: id, change: resolved ? "resolved" : "reopened" },
    });
  });
}

/** Only by its author: a moderator cannot make a complaint about themselves disappear. */
export function deletePrivatePost(ctx: MemberContext, id: string) {
  return transact(ctx.db, async (tx) => {
    const { authorId } = await tx.privatePost.delete({ where: { id, authorId: ctx.viewer.memberId } });
    await deleteFiles(tx, ctx, { privatePostId: id });
    await tellReaders(tx, authorId);
  });
}
