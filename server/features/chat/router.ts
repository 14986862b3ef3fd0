import * as z from "zod";
import { timerChoicesSeconds } from "@/protocol/chat/conversation";
import { limits } from "@/protocol/limits";
import { idSchema, partyIdSchema } from "@/protocol/party";
import { envelopeSchema } from "@/protocol/sealed/envelope";
import { memberProcedure, router } from "@/server/core/access/procedures";
import { cursorSchema } from "@/server/platform/db/paging";
import { listConversations, openDirect, requireConversation } from "./conversations";
import { readChanges, readHistory } from "./history";
import { deleteForEveryone, deleteForMe, editMessage, react, setTimer } from "./messages";
import { describePreferences, setBlocked, setPreferences } from "./preferences";
import { sendMessage } from "./send";
import { announceTyping, changeView, markRead, readReceipts } from "./views";

const position = z.int32().min(0);
const inConversation = z.object({ conversationId: idSchema });
const onMessage = inConversation.extend({ id: idSchema });
const refusals = ["not_found", "left_group", "blocked_by_you", "not_deliverable"] as const;
const sealedWrite = [...refusals, "stale_generation", "verification_failed", "encryption_required"] as const;

export const chatRouter = router({
  list: memberProcedure
    .meta({ summary: "The caller's conversations, newest first, each with its last entry and unread count" })
    .input(z.object({ cursor: cursorSchema.nullish() }))
    .query(({ ctx, input }) => listConversations(ctx, input.cursor)),
  conversation: memberProcedure
    .meta({ summary: "One conversation as the list has it", errors: ["not_found"] })
    .input(inConversation)
    .query(({ ctx, input }) => requireConversation(ctx.db, ctx.viewer.memberId, input.conversationId)),
  openDirect: memberProcedure
    .meta({ summary: "Finds or makes the chat with a member or organisation", errors: ["not_found", "forbidden"] })
    .input(z.object({ party: partyIdSchema, as: partyIdSchema.optional() }))
    .mutation(({ ctx, input }) => openDirect(ctx, input)),
  history: memberProcedure
    .meta({ summary: "A page of a timeline, with the keys that open it", errors: ["not_found"] })
    .input(
      inConversation.extend({
        before: position.optional(),
        after: position.optional(),
        around: idSchema.optional(),
        limit: z.int().min(1).max(limits.largestPageSize).default(limits.pageSize),
      }),
    )
    .query(({ ctx, input }) => readHistory(ctx, input)),
  changes: memberProcedure
    .meta({ summary: "The entries that are new or changed since a change number", errors: ["not_found"] })
    .input(inConversation.extend({ since: position }))
    .query(({ ctx, input }) => readChanges(ctx, input)),

  send: memberProcedure
    .meta({
      summary: "Stores a sealed message, once however often it is sent",
      errors: [...sealedWrite, "id_reused", "upload_gone"],
    })
    .input(
      onMessage.extend({
        replyToId: idSchema.nullable().default(null),
        body: envelopeSchema,
        fileIds: z.array(idSchema).max(limits.attachmentsPerMessage).default([]),
      }),
    )
    .mutation(({ ctx, input }) => sendMessage(ctx, input)),
  edit: memberProcedure
    .meta({ summary: "Replaces the caller's own message", errors: [...sealedWrite, "forbidden", "revision_conflict"] })
    .input(onMessage.extend({ body: envelopeSchema }))
    .mutation(({ ctx, input }) => editMessage(ctx, input)),
  react: memberProcedure
    .meta({ summary: "Sets or takes back the caller's reaction to a message", errors: [...sealedWrite] })
    .input(onMessage.extend({ reaction: z.object({ id: idSchema, body: envelopeSchema }).nullable() }))
    .mutation(({ ctx, input }) => react(ctx, input)),
  deleteForEveryone: memberProcedure
    .meta({
      summary: "Removes a message's ciphertext, for its author or a group admin",
      errors: ["not_found", "forbidden"],
    })
    .input(onMessage)
    .mutation(({ ctx, input }) => deleteForEveryone(ctx, input)),
  deleteForMe: memberProcedure
    .meta({ summary: "Hides a message on all the caller's devices", errors: ["not_found"] })
    .input(onMessage)
    .mutation(({ ctx, input }) => deleteForMe(ctx, input)),
  setTimer: memberProcedure
    .meta({ summary: "Sets how long new messages last", errors: [...refusals, "forbidden"] })
    .input(inConversation.extend({ seconds: z.literal(timerChoicesSeconds).nullable() }))
    .mutation(({ ctx, input }) => setTimer(ctx, input)),

  markRead: memberProcedure
    .meta({ summary: "Moves the caller's read position forward", errors: ["not_found"], rate: null })
    .input(inConversation.extend({ position }))
    .mutation(({ ctx, input }) => markRead(ctx, input)),
  receipts: memberProcedure
    .meta({ summary: "Who has read one of the caller's messages", errors: ["not_found"] })
    .input(z.object({ id: idSchema }))
    .query(({ ctx, input }) => readReceipts(ctx, input.id)),
  typing: memberProcedure
    .meta({ summary: "Tells the others that the caller is typing", errors: [...refusals], rate: null })
    .input(inConversation)
    .mutation(({ ctx, input }) => announceTyping(ctx, input.conversationId)),
  changeView: memberProcedure
    .meta({ summary: "Mutes, archives or clears a conversation for the caller", errors: ["not_found"] })
    .input(
      inConversation.extend({
        muted: z.boolean().optional(),
        archived: z.boolean().optional(),
        clearThrough: position.optional(),
      }),
    )
    .mutation(({ ctx, input }) => changeView(ctx, input)),

  preferences: memberProcedure
    .meta({ summary: "The caller's chat settings, and whom they have blocked" })
    .query(({ ctx }) => describePreferences(ctx)),
  setPreferences: memberProcedure
    .meta({ summary: "Changes the caller's chat settings" })
    .input(z.object({ readReceipts: z.boolean(), typingIndicators: z.boolean(), unreadMail: z.boolean() }).partial())
    .mutation(({ ctx, input }) => setPreferences(ctx, input)),
  setBlocked: memberProcedure
    .meta({ summary: "Blocks or unblocks a member", errors: ["not_found"] })
    .input(z.object({ memberId: idSchema, blocked: z.boolean() }))
    .mutation(({ ctx, input }) => setBlocked(ctx, input)),
});
