import * as z from "zod";
import { attachmentsBytes, attachmentSchema } from "../files/attachment";
import { limits } from "../limits";
import { idSchema, subjectSchema } from "../party";
import { defineKind, type Kind, textBytes } from "../sealed/field";
import { groupCircle } from "./conversation";

const message = defineKind("message", {
  model: "Message",
  facts: z.object({ conversation: subjectSchema, replyToId: idSchema.nullable() }),
});

export const messageContentSchema = z.object({
  text: z.string().max(limits.messageChars),
  attachments: z.array(attachmentSchema).max(limits.attachmentsPerMessage).optional(),
});
export type MessageContent = z.infer<typeof messageContentSchema>;

export const messageBody = message.field("body", {
  content: messageContentSchema,
  maxBytes: textBytes(limits.messageChars) + attachmentsBytes,
  circle: (facts) => facts.conversation,
  right: "send",
});

const reaction = defineKind("reaction", {
  model: "Reaction",
  facts: z.object({ conversation: subjectSchema, messageId: idSchema }),
});

export const reactionBody = reaction.field("body", {
  content: z.object({ emoji: z.string().min(1).max(limits.reactionChars) }),
  maxBytes: textBytes(limits.reactionChars),
  circle: (facts) => facts.conversation,
});

const group = defineKind("group", { model: "Conversation", facts: z.object({ groupId: idSchema }) });

const groupDetailsSchema = z.object({
  name: z.string().min(1).max(limits.nameChars),
  text: z.string().max(limits.groupDescriptionChars),
});
export type GroupDetails = z.infer<typeof groupDetailsSchema>;

const nameAndDescription = {
  content: groupDetailsSchema,
  maxBytes: textBytes(limits.nameChars + limits.groupDescriptionChars),
  circle: (facts: { groupId: string }) => groupCircle(facts.groupId),
  sharedEditing: true,
};

export const groupDetails = group.field("details", { ...nameAndDescription, right: "edit" });

/** A newcomer without history cannot open the details, and whoever added them may have no right to seal those again. */
export const groupIntroduction = group.field("introduction", {
  ...nameAndDescription,
  right: "add",
  standsInFor: "details",
});

export const chatKinds: Kind[] = [message, reaction, group];
