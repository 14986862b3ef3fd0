import { directCircle } from "@/protocol/chat/conversation";
import type { PartyId } from "@/protocol/party";
import type { Transaction } from "../db/client";
import { type Seat, seatSql } from "./access";
import { appendEntry } from "./changes";

type Note = { type: "payment" | "request"; id: string; authorId: string; parties: [PartyId, PartyId] };

/** Puts a payment or a request in the timeline of its two parties' direct chat, if they have one that the author can write to. */
export async function noteInChat(tx: Transaction, { type, id, authorId, parties }: Note): Promise<void> {
  if (parties[0] === parties[1]) return;
  const chat = await tx.conversation.findUnique({ where: { subject: directCircle(...parties) }, select: { id: true } });
  if (!chat) return;
  const [seat] = await tx.$queryRaw<Seat[]>(seatSql(authorId, chat.id));
  if (seat && !seat.refusal) await appendEntry(tx, seat, { type, authorId, reference: id });
}
