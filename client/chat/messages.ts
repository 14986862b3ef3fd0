/** Writes to a conversation, at once. The interface sends through the outbox instead, which also waits and retries. */
import { type MessageContent, messageBody, reactionBody } from "@/protocol/chat/kinds";
import { AppError } from "@/protocol/errors";
import type { SealOptions } from "../sealed/sealing";
import type { Session } from "../session";
import type { ChatRef } from "./conversations";
import type { ChatEntry } from "./entries";

export type NewMessage = MessageContent &
  Pick<SealOptions, "as" | "plainConfirmed"> & { id?: string; replyToId?: string | null };

/** The input for `chat.send`, which is safe to send any number of times. */
export async function sealMessage(session: Session, chat: ChatRef, message: NewMessage) {
  const { id = crypto.randomUUID(), replyToId = null, as, plainConfirmed, ...content } = message;
  const record = { id, facts: { conversation: chat.subject, replyToId } };
  const body = await session.sealing.seal(messageBody, record, content, { as, plainConfirmed });
  return { conversationId: chat.id, id, replyToId, body, fileIds: content.attachments?.map((file) => file.id) };
}

export function sendMessage(
  session: Session,
  chat: ChatRef,
  message: NewMessage,
): Promise<{ id: string; position: number }> {
  const { id = crypto.randomUUID() } = message;
  return session.sealing.retrying(async () => {
    const { position } = await session.api.chat.send.mutate(await sealMessage(session, chat, { ...message, id }));
    return { id, position };
  });
}

/** An edit is always sealed, whatever the message was before. */
export async function editMessage(
  session: Session,
  chat: ChatRef,
  { id, replyToId, opened }: ChatEntry,
  text: string,
): Promise<void> {
  if (!opened?.ok) throw new AppError("not_found");
  const record = { id, facts: { conversation: chat.subject, replyToId } };
  const options = { revision: opened.revision + 1, as: opened.writtenAs ?? undefined };
  await session.sealing.retrying(async () => {
    const body = await session.sealing.seal(messageBody, record, { ...opened.content, text }, options);
    await session.api.chat.edit.mutate({ conversationId: chat.id, id, body });
  });
}

/** Sets the member's one reaction to a message, or with null takes it back. */
export function react(session: Session, chat: ChatRef, messageId: string, emoji: string | null): Promise<void> {
  const record = { id: crypto.randomUUID(), facts: { conversation: chat.subject, messageId } };
  return session.sealing.retrying(async () => {
    const reaction =
      emoji === null ? null : { id: record.id, body: await session.sealing.seal(reactionBody, record, { emoji }) };
    await session.api.chat.react.mutate({ conversationId: chat.id, id: messageId, reaction });
  });
}
