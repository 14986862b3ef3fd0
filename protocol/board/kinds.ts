import * as z from "zod";
import { attachmentsBytes, attachmentSchema } from "../files/attachment";
import { limits } from "../limits";
import { fixedCircle, idSchema, MODERATORS, person } from "../party";
import { defineKind, type Kind, textBytes } from "../sealed/field";
import { postTitleSchema } from "./post";

/** All of one member's private posts share a circle. */
export const postCircle = (authorId: string) => fixedCircle("post", person(authorId), MODERATORS);
const moderationCircle = fixedCircle("moderation", MODERATORS);

const privatePost = defineKind("privatePost", { model: "PrivatePost", facts: z.object({ authorId: idSchema }) });

/** A chat message as the reporter quotes it. Nothing proves that it was really sent. */
const reportSchema = z.object({
  text: z.string().max(limits.messageChars),
  authorId: idSchema.nullable(),
  sentAt: z.iso.datetime(),
  /** The reporter's own copies of the message's files. */
  attachments: z.array(attachmentSchema).max(limits.attachmentsPerMessage).optional(),
  /** Its files of which there is no copy. */
  leftOut: z
    .array(attachmentSchema.pick({ name: true, thumbnail: true }))
    .max(limits.attachmentsPerMessage)
    .optional(),
});
export type Report = z.infer<typeof reportSchema>;

const privatePostSchema = z.object({
  title: postTitleSchema,
  text: z.string().trim().max(limits.postChars),
  report: reportSchema.optional(),
});
export type PrivatePostContent = z.infer<typeof privatePostSchema>;

export const privatePostBody = privatePost.field("body", {
  content: privatePostSchema,
  // As for a message, which is nearly all that an envelope holds. Both texts fit beside ten files, at three bytes a character.
  maxBytes: textBytes(limits.messageChars) + attachmentsBytes,
  circle: ({ authorId }) => postCircle(authorId),
  writer: ({ authorId }) => person(authorId),
});

export const moderatorNote = privatePost.note("moderatorNote", { circle: () => moderationCircle });

const privateReply = defineKind("privateReply", {
  model: "PrivateReply",
  facts: z.object({ postId: idSchema, postAuthorId: idSchema }),
});

export const privateReplyBody = privateReply.field("body", {
  content: z.object({ text: z.string().trim().min(1).max(limits.postChars) }),
  maxBytes: textBytes(limits.postChars),
  circle: ({ postAuthorId }) => postCircle(postAuthorId),
});

export const boardKinds: Kind[] = [privatePost, privateReply];
