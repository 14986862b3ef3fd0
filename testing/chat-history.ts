import type { ChatRef } from "../client/chat/conversations";
import { sealMessage } from "../client/chat/messages";
import type { Session } from "../client/session";
import { fromBase64 } from "../protocol/bytes";
import type { ServerProcess } from "./server-process";

/** Seals messages, counted from 1, with the real client and stores them in bulk, ten minutes apart. Gives their ids. */
export async function fillHistory(
  server: ServerProcess,
  session: Session,
  chat: ChatRef,
  count: number,
  textOf = (number: number) => `Note ${number}.`,
): Promise<string[]> {
  const sealed = [await sealMessage(session, chat, { text: textOf(1) })];
  while (sealed.length < count) {
    const length = Math.min(100, count - sealed.length);
    const texts = Array.from({ length }, (_, index) => textOf(sealed.length + index + 1));
    sealed.push(...(await Promise.all(texts.map((text) => sealMessage(session, chat, { text })))));
  }
  const ids = sealed.map(({ id }) => id);
  await server.query(
    `WITH counted AS (UPDATE "Conversation" SET "lastChange" = $5 WHERE id = $1)
     INSERT INTO "Message" (id, "conversationId", position, change, type, "authorId", body, "createdAt")
     SELECT id, $1, n, n, 'text', $2, body, now() - ($5 - n) * interval '10 minutes'
     FROM unnest($3::uuid[], $4::bytea[]) WITH ORDINALITY AS sealed (id, body, n)`,
    [chat.id, session.member.id, ids, sealed.map(({ body }) => Buffer.from(fromBase64(body))), count],
  );
  await server.query(`ANALYZE "Message"`);
  return ids;
}
