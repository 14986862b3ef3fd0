import { moderatorNote, privatePostBody, privateReplyBody, type PrivatePostContent } from "@/protocol/board/kinds";
import { AppError, isAppError } from "@/protocol/errors";
import { openNote } from "../sealed/note";
import type { Session } from "../session";

type PostRef = { id: string; authorId: string };

/** A form keeps one id through its retries, so that what it holds arrives once, however often it is sent. */
type WriteOptions = { id?: string; plainConfirmed?: boolean };

const recordOf = ({ id, authorId }: PostRef) => ({ id, facts: { authorId } });
const replyRecord = (id: string, post: PostRef) => ({ id, facts: { postId: post.id, postAuthorId: post.authorId } });

export async function listPrivatePosts(session: Session, cursor?: number | null) {
  const { posts, nextCursor, keys } = await session.api.board.listPrivate.query({ cursor });
  await session.keyrings.absorb(keys);
  const opening = posts.map(async (post) => ({
    ...post,
    body: await session.sealing.open(privatePostBody, recordOf(post), post.body),
  }));
  return { posts: await Promise.all(opening), nextCursor };
}

export type PrivateThread = Awaited<ReturnType<typeof loadPrivatePost>>;

export async function loadPrivatePost(session: Session, id: string) {
  const { api, keyrings, sealing } = session;
  const { keys, ...stored } = await api.board.getPrivate.query({ id });
  await keyrings.absorb(keys);
  // Opening under the id that was asked for means that no other post can pass for this one.
  const post = { ...stored, id };
  const distinctReplies = new Map(post.replies.map((reply) => [reply.id, reply]));

  const [body, note, replies] = await Promise.all([
    sealing.open(privatePostBody, recordOf(post), post.body),
    openNote(session, moderatorNote, recordOf(post), post.moderatorNote),
    Promise.all(
      [...distinctReplies.values()].map(async (reply) => {
        const body = await sealing.open(privateReplyBody, replyRecord(reply.id, post), reply.body);
        const signer = body.ok && body.mode === "sealed" ? body.authorId : null;
        return { ...reply, body, authorId: signer ?? reply.authorId };
      }),
    ),
  ]);
  return { ...post, body, moderatorNote: note, replies };
}

/** False if an earlier try, whose answer was lost, has taken the id. Each try is sealed afresh, so the server cannot compare. */
async function writeFirst(session: Session, write: () => Promise<unknown>): Promise<boolean> {
  try {
    await session.sealing.retrying(write);
    return true;
  } catch (error) {
    if (isAppError(error, "id_reused")) return false;
    throw error;
  }
}

const hasReply = (session: Session, replies: PrivateThread["replies"], text: string) =>
  replies.some(({ authorId, body }) => authorId === session.member.id && body.ok && body.content.text === text.trim());

/**
 * A post cannot be edited. So if an earlier try arrived and the form has changed since, the new words follow as a reply.
 * @returns the post, with the content that the moderators have
 */
export async function createPrivatePost(
  session: Session,
  content: PrivatePostContent,
  { id = crypto.randomUUID(), plainConfirmed }: WriteOptions = {},
): Promise<PostRef & { content: PrivatePostContent }> {
  const post = { id, authorId: session.member.id };
  const fileIds = content.report?.attachments?.map((file) => file.id);
  const seal = () => session.sealing.seal(privatePostBody, recordOf(post), content, { plainConfirmed });
  if (
    await writeFirst(session, async () => session.api.board.createPrivate.mutate({ id, body: await seal(), fileIds }))
  )
    return { ...post, content };

  const { authorId, body, replies } = await loadPrivatePost(session, id);
  if (authorId !== post.authorId || !body.ok) throw new AppError("id_reused");
  for (const part of ["title", "text"] as const) {
    const words = content[part].trim();
    if (words !== "" && words !== body.content[part] && !hasReply(session, replies, words))
      await replyToPrivatePost(session, post, words);
  }
  return { ...post, content: body.content };
}

/** If an earlier try arrived with other words, these follow it as a reply of their own. */
export async function replyToPrivatePost(
  session: Session,
  post: PostRef,
  text: string,
  { id = crypto.randomUUID(), plainConfirmed }: WriteOptions = {},
): Promise<void> {
  const seal = () => session.sealing.seal(privateReplyBody, replyRecord(id, post), { text }, { plainConfirmed });
  if (
    await writeFirst(session, async () => session.api.board.reply.mutate({ id, postId: post.id, body: await seal() }))
  )
    return;

  const { replies } = await loadPrivatePost(session, post.id);
  const earlier = replies.findIndex((reply) => reply.id === id);
  if (earlier < 0) throw new AppError("id_reused");
  if (!hasReply(session, replies.slice(earlier), text))
    await replyToPrivatePost(session, post, text, { plainConfirmed });
}
