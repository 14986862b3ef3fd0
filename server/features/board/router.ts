import * as z from "zod";
import { moderatorNote } from "@/protocol/board/kinds";
import { postSchema } from "@/protocol/board/post";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { envelopeSchema } from "@/protocol/sealed/envelope";
import { nameOfField } from "@/protocol/sealed/field";
import { memberProcedure, moderatorProcedure, router } from "@/server/core/access/procedures";
import { writeNote } from "@/server/core/sealed/notes";
import { closePost, createPost, deletePost, editPost, getPost, listPosts, postFilterSchema } from "./posts";
import {
  createPrivatePost,
  deletePrivatePost,
  getPrivatePost,
  listPrivatePosts,
  replyToPrivatePost,
  resolvePrivatePost,
} from "./private-posts";

const byId = z.object({ id: idSchema });

export const boardRouter = router({
  list: memberProcedure
    .meta({ summary: "Current posts, newest first, searched without case or accents" })
    .input(postFilterSchema)
    .query(({ ctx, input }) => listPosts(ctx, input)),

  get: memberProcedure
    .meta({ summary: "One post" })
    .input(byId)
    .query(({ ctx, input }) => getPost(ctx, input.id)),

  create: memberProcedure
    .meta({ summary: "Puts a post on the board", errors: ["end_date_passed", "id_reused"], rate: "post" })
    .input(postSchema)
    .mutation(({ ctx, input }) => createPost(ctx, input)),

  edit: memberProcedure
    .meta({ summary: "Changes the caller's own post", errors: ["end_date_passed"], rate: "publicChange" })
    .input(postSchema)
    .mutation(({ ctx, input }) => editPost(ctx, input)),

  close: memberProcedure
    .meta({
      summary: "Takes the caller's own post off the board, or puts it back, without a last day that has passed",
      rate: "publicChange",
    })
    .input(byId.extend({ closed: z.boolean() }))
    .mutation(({ ctx, input }) => closePost(ctx, input)),

  delete: memberProcedure
    .meta({ summary: "Deletes the caller's own post, or for a moderator anyone's" })
    .input(byId)
    .mutation(({ ctx, input }) => deletePost(ctx, input.id)),

  listPrivate: memberProcedure
    .meta({ summary: "The caller's private posts, or for a moderator everyone's" })
    .input(postFilterSchema.pick({ cursor: true }))
    .query(({ ctx, input }) => listPrivatePosts(ctx, input)),

  countUnresolved: moderatorProcedure
    .meta({ summary: "How many private posts await a moderator" })
    .query(({ ctx }) => ctx.db.privatePost.count({ where: { resolved: false } })),

  getPrivate: memberProcedure
    .meta({ summary: "A private post with its replies, and for a moderator the note" })
    .input(byId)
    .query(({ ctx, input }) => getPrivatePost(ctx, input.id)),

  createPrivate: memberProcedure
    .meta({
      summary: "Sends the moderators a private post, with the finished uploads that a report carries",
      errors: ["id_reused", "stale_generation", "encryption_required", "upload_gone"],
      rate: "post",
    })
    .input(
      byId.extend({ body: envelopeSchema, fileIds: z.array(idSchema).max(limits.attachmentsPerMessage).optional() }),
    )
    .mutation(({ ctx, input }) => createPrivatePost(ctx, input)),

  reply: memberProcedure
    .meta({
      summary: "Replies to a private post",
      errors: ["id_reused", "stale_generation", "encryption_required", "too_many_replies"],
    })
    .input(byId.extend({ postId: idSchema, body: envelopeSchema }))
    .mutation(({ ctx, input }) => replyToPrivatePost(ctx, input)),

  saveNote: moderatorProcedure
    .meta({
      summary: "Writes the moderators' note on a private post",
      errors: ["revision_conflict", "stale_generation", "encryption_required"],
    })
    .input(byId.extend({ note: envelopeSchema }))
    .mutation(({ ctx, input }) => writeNote(ctx, { ...nameOfField(moderatorNote), ...input })),

  resolve: moderatorProcedure
    .meta({ summary: "Marks a private post as resolved, or as open again" })
    .input(byId.extend({ resolved: z.boolean() }))
    .mutation(({ ctx, input }) => resolvePrivatePost(ctx, input)),

  deletePrivate: memberProcedure
    .meta({ summary: "Withdraws the caller's own private post, with its replies, note and files" })
    .input(byId)
    .mutation(({ ctx, input }) => deletePrivatePost(ctx, input.id)),
});
