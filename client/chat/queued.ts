/** What the outbox stores for a message, and for a change to one. */
import * as z from "zod";
import { messageContentSchema } from "@/protocol/chat/kinds";
import { limits } from "@/protocol/limits";
import { idSchema, partyIdSchema, subjectSchema } from "@/protocol/party";
import { changeSchema } from "./changes";

const common = z.object({
  version: z.literal(2),
  id: idSchema,
  queuedAtMs: z.number(),
  chat: z.object({ id: idSchema, subject: subjectSchema }),
  /** The `keysMark` when the member asked for this. */
  keys: z.string().optional(),
  /** Why the server said no, as an error reply. It then goes only if the member asks again. */
  refusal: z.unknown().optional(),
});

const queuedMessageSchema = common.extend({
  message: messageContentSchema.extend({
    id: idSchema,
    replyToId: idSchema.nullish(),
    as: partyIdSchema.optional(),
    plainConfirmed: z.boolean().optional(),
  }),
  /** The unsent files that become its attachments when it is sealed. */
  unsentFileIds: z.array(idSchema).max(limits.attachmentsPerMessage).default([]),
  /** Once sealed, the same bytes go out each time. */
  body: z.string().nullable(),
});
export type QueuedMessage = z.infer<typeof queuedMessageSchema>;

const queuedChangeSchema = common.extend({ change: changeSchema });
export type QueuedChange = z.infer<typeof queuedChangeSchema>;

export type Queued = QueuedMessage | QueuedChange;

/** Version 1 did not note refusals, so a plain message counts as refused rather than slip out under a looser policy. */
const firstVersionSchema = queuedMessageSchema
  .pick({ queuedAtMs: true, chat: true, message: true, body: true })
  .extend({ version: z.literal(1) })
  .transform((stored): QueuedMessage => {
    const { id, plainConfirmed } = stored.message;
    const refusal = plainConfirmed ? { code: "plain_unconfirmed", details: {}, fields: {} } : undefined;
    return { ...stored, version: 2, id, unsentFileIds: [], refusal };
  });

export const queuedSchema: z.ZodType<Queued> = z.union([queuedMessageSchema, queuedChangeSchema, firstVersionSchema]);
