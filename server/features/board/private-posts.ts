import { moderatorNote, postCircle, privatePostBody, privateReplyBody } from "@/protocol/board/kinds";
import { boardTopic } from "@/protocol/board/post";
import { toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { MODERATORS, person } from "@/protocol/party";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { publish } from "@/server/core/live/publish";
import { checkEnvelope, isRepeat } from "@/server/core/sealed/check-envelope";
import { transact, type Transaction } from "@/server/platform/db/client";
import type { PrivatePost } from "@/server/platform/db/generated/client";
import { keepFiles } from "../files/attachments";
import { deleteFiles } from "../files/sweep";
import { before, newestFirst, toPage } from "./paging";
import { moderates, readableBy } from "./readers";

const tellReaders = (tx: Transaction, authorId: string) =>
  publish(tx, { parties: [person(authorId), MODERATORS] }, boardTopic, {});

const toPost = ({ id, authorId, body, resolved, createdAt }: PrivatePost) => ({
  id,
  authorId,
  resolved,
  body: toBase64(body),
  createdAt: createdAt.toISOString(),
});

export async function listPrivatePosts(ctx: MemberContext, { cursor }: { cursor?: number | null }) {
  const { rows, nextCursor } = toPage(
    await ctx.db.privatePost.findMany({
      where: { ...readableBy(ctx.viewer), ...before(cursor) },
      include: { _count: { select: { replies: true } } },
      ...newestFirst,
    }),
  );
  return {
    posts: rows.map((row) => ({ ...toPost(row), replyCount: row._count.replies })),
    nextCursor,
    keys: await bundleOf(ctx.db, ctx.viewer.memberId, { envelopes: rows.map(({ body }) => body) }),
  };
}

/** The author is not even told whether the moderators keep a note. */
export async function getPrivatePost(ctx: MemberContext, id: string) {
  const post = await ctx.db.privatePost.findFirstOrThrow({
    where: { id, ...readableBy(ctx.viewer) },
    include: { replies: { orderBy: { position: "asc" } } },
  });
  const note = moderates(ctx.viewer) ? post.moderatorNote : null;
  const envelopes = [post.body, ...post.replies.map(({ body }) => body), ...(note ? [note] : [])];
  return {
    ...toPost(post),
    moderatorNote: note && toBase64(note),
    replies: post.replies.map(({ id, authorId, body, createdAt }) => ({
      id,
      authorId,
      body: toBase64(body),
      createdAt: createdAt.toISOString(),
    })),
    keys: await bundleOf(ctx.db, ctx.viewer.memberId, { envelopes, subjects: [postCircle(post.authorId)] }),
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
    const post = await tx.privatePost.findFirstOrThrow({ where: { id: postId, ...readableBy(ctx.viewer) } });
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

export function saveModeratorNote(ctx: MemberContext, { id, note }: { id: string; note: string }) {
  return transact(ctx.db, async (tx) => {
    const post = await tx.privatePost.findUniqueOrThrow({ where: { id } });
    if (isRepeat(post.moderatorNote, note)) return;
    const bytes = await checkEnvelope(tx, ctx, moderatorNote, { id, facts: post }, note, post.moderatorNote);
    const { count } = await tx.privatePost.updateMany({
      where: { id, moderatorNote: post.moderatorNote },
      data: { moderatorNote: bytes },
    });
    if (count === 0) throw new AppError("revision_conflict");
    await publish(tx, { parties: [MODERATORS] }, boardTopic, {});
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
