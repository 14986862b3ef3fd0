import * as z from "zod";
import { boardTopic, postCategories, postTypes, type PostDraft } from "@/protocol/board/post";
import { dayOf } from "@/protocol/calendar";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { foldForSearch } from "@/protocol/search-text";
import { audit } from "@/server/core/audit/record";
import { readCommunity } from "@/server/core/community/community";
import type { MemberContext } from "@/server/core/context/context";
import { publish } from "@/server/core/live/publish";
import { transact, type Transaction } from "@/server/platform/db/client";
import type { Prisma } from "@/server/platform/db/generated/client";
import { pageOf } from "@/server/platform/db/paging";
import { wordFilters } from "@/server/platform/db/search-words";

export const postFilterSchema = z.object({
  type: z.enum(postTypes).optional(),
  category: z.enum(postCategories).optional(),
  authorId: idSchema.optional(),
  query: z.string().max(limits.searchQueryChars).default(""),
  cursor: z.int32().nullish(),
});

const withAuthor = { author: { select: { id: true, name: true } } };
const byActiveMember = { author: { status: "active" } } as const;

/** The date in the community's time zone. */
async function today(tx: Transaction): Promise<string> {
  const { timeZone } = (await readCommunity(tx)).settings;
  return dayOf(new Date(), timeZone);
}

function toPost(row: Prisma.PostGetPayload<{ include: typeof withAuthor }>, date: string) {
  const { id, author, type, category, title, content, endsOn, closed } = row;
  const ended = endsOn !== null && endsOn < date;
  return {
    id,
    author,
    type,
    category,
    title,
    content,
    endsOn,
    closed,
    ended,
    createdAt: row.createdAt.toISOString(),
    edited: row.editedAt !== null,
  };
}

/** Current posts. Who asks for their own gets the closed and ended ones too. */
export async function listPosts(ctx: MemberContext, { query, cursor, ...filter }: z.infer<typeof postFilterSchema>) {
  const date = await today(ctx.db);
  const current = { closed: false, OR: [{ endsOn: null }, { endsOn: { gte: date } }] };
  const rows = await ctx.db.post.findMany({
    where: {
      ...filter,
      ...byActiveMember,
      position: { lt: cursor ?? undefined },
      ...(filter.authorId !== ctx.viewer.memberId && current),
      AND: wordFilters(query).map((word) => ({ OR: [{ searchText: word }, { author: { searchName: word } }] })),
    },
    include: withAuthor,
    orderBy: { position: "desc" },
    take: limits.pageSize + 1,
  });
  const page = pageOf(rows, limits.pageSize, ({ position }) => position);
  return { posts: page.rows.map((row) => toPost(row, date)), nextCursor: page.nextCursor };
}

export async function getPost(ctx: MemberContext, id: string) {
  const row = await ctx.db.post.findFirstOrThrow({ where: { id, ...byActiveMember }, include: withAuthor });
  return toPost(row, await today(ctx.db));
}

async function toColumns(tx: Transaction, draft: PostDraft) {
  if (draft.endsOn !== null && draft.endsOn < (await today(tx)))
    throw new AppError("end_date_passed", {}, { endsOn: "too_small" });
  return { ...draft, searchText: foldForSearch(`${draft.title}\n${draft.content}`) };
}

export function createPost(ctx: MemberContext, draft: PostDraft) {
  return transact(ctx.db, async (tx) => {
    const data = { ...(await toColumns(tx, draft)), authorId: ctx.viewer.memberId };
    const { count } = await tx.post.createMany({ data, skipDuplicates: true });
    if (count === 0 && (await tx.post.count({ where: data })) === 0) throw new AppError("id_reused");
    await publish(tx, "everyone", boardTopic, {});
  });
}

function changeOwnPost(ctx: MemberContext, id: string, data: Prisma.PostUpdateManyMutationInput) {
  return transact(ctx.db, async (tx) => {
    const { count } = await tx.post.updateMany({ where: { id, authorId: ctx.viewer.memberId }, data });
    if (count === 0) throw new AppError("not_found");
    await publish(tx, "everyone", boardTopic, {});
  });
}

export async function editPost(ctx: MemberContext, draft: PostDraft) {
  await changeOwnPost(ctx, draft.id, { ...(await toColumns(ctx.db, draft)), editedAt: new Date() });
}

/** A post that is put back loses a last day that has passed, which would keep it off the board. */
export async function closePost(ctx: MemberContext, { id, closed }: { id: string; closed: boolean }) {
  const ended = !closed && (await ctx.db.post.count({ where: { id, endsOn: { lt: await today(ctx.db) } } })) > 0;
  await changeOwnPost(ctx, id, { closed, ...(ended && { endsOn: null }) });
}

/** By its author, or by a moderator, which is audited. */
export function deletePost(ctx: MemberContext, id: string) {
  const { memberId } = ctx.viewer;
  return transact(ctx.db, async (tx) => {
    const { authorId } = await tx.post.delete({
      where: { id, ...(ctx.viewer.role === "member" && { authorId: memberId }) },
    });
    await publish(tx, "everyone", boardTopic, {});
    if (authorId !== memberId)
      await audit(tx, ctx, {
        action: "post.moderated",
        subjectId: authorId,
        details: { postId: id, change: "deleted" },
      });
  });
}
