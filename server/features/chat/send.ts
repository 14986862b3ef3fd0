import { type Bytes, toBase64 } from "@/protocol/bytes";
import { messageBody } from "@/protocol/chat/kinds";
import { AppError, isAppError } from "@/protocol/errors";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import type { MemberContext } from "@/server/core/context/context";
import { checkEnvelope } from "@/server/core/sealed/check-envelope";
import { transact, type Transaction } from "@/server/platform/db/client";
import { keepFiles } from "../files/attachments";
import { appendEntry } from "./changes";
import { requireRight, type Participation, participationSql } from "./participation";

type SendInput = { id: string; conversationId: string; replyToId: string | null; body: string; fileIds: string[] };

type Sender = Participation & { replyFound: boolean; storedPosition: number | null; storedBody: Bytes | null };

/** An edit or a deletion since the first attempt leaves nothing to compare with. */
const repeats = (stored: Bytes | null, body: string) =>
  stored === null || toBase64(stored) === body || parseEnvelope(stored).revision > 0;

async function store(tx: Transaction, ctx: MemberContext, { id, conversationId, replyToId, body, fileIds }: SendInput) {
  const { memberId } = ctx.viewer;
  const [participant] = await tx.$queryRaw<Sender[]>`
    SELECT participant.*, stored.position AS "storedPosition", stored.body AS "storedBody",
      EXISTS (SELECT FROM "Message" WHERE id = ${replyToId}::uuid AND "conversationId" = participant."conversationId") AS "replyFound"
    FROM (${participationSql(memberId, conversationId)}) participant
    LEFT JOIN "Message" stored ON stored.id = ${id}::uuid
      AND stored."conversationId" = participant."conversationId" AND stored."authorId" = ${memberId}::uuid`;
  if (!participant) throw new AppError("not_found");
  if (participant.storedPosition !== null) {
    if (!repeats(participant.storedBody, body)) throw new AppError("id_reused");
    return { position: participant.storedPosition };
  }
  if (participant.refusal) throw new AppError(participant.refusal);
  if (replyToId !== null && !participant.replyFound) throw new AppError("not_found");

  const bytes = await checkEnvelope(
    tx,
    ctx,
    messageBody,
    { id, facts: { conversation: participant.subject, replyToId } },
    body,
  );
  if (parseEnvelope(bytes).mode === "plain") await requireRight(tx, ctx, participant.subject, "send");
  const position = await appendEntry(tx, participant, { id, type: "text", authorId: memberId, body: bytes, replyToId });
  await keepFiles(tx, ctx, { fileIds, messageId: id });
  return { position };
}

/** Four statements, however many take part. Safe to repeat with the same bytes. */
export async function sendMessage(ctx: MemberContext, input: SendInput) {
  const attempt = () => transact(ctx.db, (tx) => store(tx, ctx, input));
  try {
    return await attempt();
  } catch (error) {
    // A repeat that overtook its original only sees it at the second look.
    if (!isAppError(error, "id_reused")) throw error;
    return attempt();
  }
}
