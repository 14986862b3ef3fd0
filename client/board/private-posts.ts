import { moderatorNote, privatePostBody, privateReplyBody, type PrivatePostContent } from "@/protocol/board/kinds";
import { isAppError } from "@/protocol/errors";
import { openNote } from "../sealed/note";
import type { Opened } from "../sealed/opened";
import type { Session } from "../session";

type PostRef = { id: string; authorId: string };

/** A form keeps one id through its retries, so that however often it is sent one record results. */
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
    openNote(session, moderatorNote, recordOf(post), post.moderatorNote, (note) =>
      api.board.saveNote.mutate({ id, note }),
    ),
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

/** A retry after a lost answer is sealed afresh, so the server sees other bytes. What counts is the content. */
async function writeOnce<Content>(
  session: Session,
  content: Content,
  write: () => Promise<unknown>,
  read: () => Promise<Opened<Content> | undefined>,
) {
  try {
    await session.sealing.retrying(write);
  } catch (error) {
    const stored = isAppError(error, "id_reused") ? await read() : undefined;
    if (!stored?.ok || JSON.stringify(stored.content) !== JSON.stringify(content)) throw error;
  }
}

export async function createPrivatePost(
  session: Session,
  content: PrivatePostContent,
  { id = crypto.randomUUID(), plainConfirmed }: WriteOptions = {},
): Promise<PostRef> {
  const post = { id, authorId: session.member.id };
  const seal = () => session.sealing.seal(privatePostBody, recordOf(post), content, { plainConfirmed });
  await writeOnce(
    session,
    privatePostBody.content.safeParse(content).data,
    async () => session.api.board.createPrivate.mutate({ id, body: await seal() }),
    async () => (await loadPrivatePost(session, id)).body,
  );
  return post;
}

export async function replyToPrivatePost(
  session: Session,
  post: PostRef,
  text: string,
  { id = crypto.randomUUID(), plainConfirmed }: WriteOptions = {},
): Promise<void> {
  const seal = () => session.sealing.seal(privateReplyBody, replyRecord(id, post), { text }, { plainConfirmed });
  await writeOnce(
    session,
    { text: text.trim() },
    async () => session.api.board.reply.mutate({ id, postId: post.id, body: await seal() }),
    async () => (await loadPrivatePost(session, post.id)).replies.find((reply) => reply.id === id)?.body,
  );
}
