import * as z from "zod";
import { limits } from "../limits";
import { fixedCircle, idSchema, MODERATORS, person } from "../party";
import { defineKind, type Kind, textBytes } from "../sealed-field";
import { postTitleSchema } from "./post";

/** All of one member's private posts share a circle. */
export const postCircle = (authorId: string) => fixedCircle("post", person(authorId), MODERATORS);
export const moderationCircle = fixedCircle("moderation", MODERATORS);

const privatePost = defineKind("privatePost", { model: "PrivatePost", facts: z.object({ authorId: idSchema }) });

const privatePostSchema = z.object({
  title: postTitleSchema,
  text: z.string().trim().max(limits.postChars),
  /** A chat message as the reporter quotes it. Nothing proves that it was really sent. */
  report: z
    .object({ text: z.string().max(limits.messageChars), authorId: idSchema.nullable(), sentAt: z.iso.datetime() })
    .optional(),
});
export type PrivatePostContent = z.infer<typeof privatePostSchema>;

export const privatePostBody = privatePost.field("body", {
  content: privatePostSchema,
  maxBytes: textBytes(limits.postTitleChars + limits.postChars + limits.messageChars),
  circle: ({ authorId }) => postCircle(authorId),
  writer: ({ authorId }) => person(authorId),
});

export const moderatorNote = privatePost.field("moderatorNote", {
  content: z.object({ text: z.string().max(limits.noteChars) }),
  maxBytes: textBytes(limits.noteChars),
  circle: () => moderationCircle,
  sharedEditing: true,
});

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
