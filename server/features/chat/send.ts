import { type Bytes, toBase64 } from "@/protocol/bytes";
import { messageBody } from "@/protocol/chat/kinds";
import { AppError, isAppError } from "@/protocol/errors";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import type { MemberContext } from "@/server/core/context/context";
import { checkEnvelope } from "@/server/core/sealed/check-envelope";
import { transact, type Transaction } from "@/server/platform/db/client";
import { keepFiles } from "../files/attachments";
import { requireRight, type Seat, seatSql } from "./readers";
import { appendEntry } from "./changes";

type SendInput = { id: string; conversationId: string; replyToId: string | null; body: string; fileIds: string[] };

type SendingSeat = Seat & { replyFound: boolean; storedPosition: number | null; storedBody: Bytes | null };

/** An edit or a deletion since the first attempt leaves nothing to compare with. */
const repeats = (stored: Bytes | null, body: string) =>
  stored === null || toBase64(stored) === body || parseEnvelope(stored).revision > 0;

async function store(tx: Transaction, ctx: MemberContext, { id, conversationId, replyToId, body, fileIds }: SendInput) {
  const { memberId } = ctx.viewer;
  const [seat] = await tx.$queryRaw<SendingSeat[]>`
    SELECT seat.*, stored.position AS "storedPosition", stored.body AS "storedBody",
      EXISTS (SELECT FROM "Message" WHERE id = ${replyToId}::uuid AND "conversationId" = seat."conversationId") AS "replyFound"
    FROM (${seatSql(memberId, conversationId)}) seat
    LEFT JOIN "Message" stored ON stored.id = ${id}::uuid
      AND stored."conversationId" = seat."conversationId" AND stored."authorId" = ${memberId}::uuid`;
  if (!seat) throw new AppError("not_found");
  if (seat.storedPosition !== null) {
    if (!repeats(seat.storedBody, body)) throw new AppError("id_reused");
    return { position: seat.storedPosition };
  }
  if (seat.refusal) throw new AppError(seat.refusal);
  if (replyToId !== null && !seat.replyFound) throw new AppError("not_found");

  const bytes = await checkEnvelope(
    tx,
    ctx,
    messageBody,
    { id, facts: { conversation: seat.subject, replyToId } },
    body,
  );
  if (parseEnvelope(bytes).mode === "plain") await requireRight(tx, ctx, seat.subject, "send");
  const position = await appendEntry(tx, seat, { id, type: "text", authorId: memberId, body: bytes, replyToId });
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
