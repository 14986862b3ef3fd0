import * as z from "zod";
import { defineTopic } from "../live";
import { idSchema } from "../party";
import { wireEntrySchema } from "./wire";

const conversationId = idSchema;

/** The conversation has reached this change. If that is a short sealed message, it comes along as `entry`. */
export const changeTopic = defineTopic(
  "chat.change",
  z.object({ conversationId, change: z.int(), entry: wireEntrySchema.optional() }),
);

/**
 * The member's own view changed, perhaps on another device: muted, archived, cleared, or only read further. For one who
 * has left, also that a message from their time was edited or deleted.
 */
export const viewTopic = defineTopic("chat.view", z.object({ conversationId, readOnly: z.boolean() }));

/** The member's preferences or blocks changed. */
export const preferencesTopic = defineTopic("chat.preferences", z.object({}));

/** Someone has read up to this position. Goes to the authors of what they read. */
export const receiptTopic = defineTopic("chat.receipt", z.object({ conversationId, position: z.int() }));

/** An entry of theirs beyond `afterChange` is what they were typing. */
export const typingTopic = defineTopic(
  "chat.typing",
  z.object({ conversationId, memberId: idSchema, name: z.string(), afterChange: z.int() }),
);
