import { mainAccountOf } from "@/protocol/ledger/account";
import type { PartyId } from "@/protocol/party";
import type { Session } from "../session";
import { type Payment, readStatement } from "./payments";
import { listRequests, type PaymentRequest } from "./requests";

export type Dealing = { id: string; at: string } & (
  | { kind: "payment"; payment: Payment }
  | { kind: "request"; request: PaymentRequest }
);

/** The latest payments and requests between two parties, oldest first. A paid request shows as its payment. */
export async function readDealings(session: Session, actingFor: PartyId, otherParty: PartyId, limit: number) {
  const [statement, asked] = await Promise.all([
    readStatement(session, { actingFor, otherAccountId: mainAccountOf(otherParty).id, limit }),
    listRequests(session, { actingFor, otherParty, limit }),
  ]);
  const items = [
    ...statement.payments
      .toReversed()
      .map((payment): Dealing => ({ id: payment.id, at: payment.paidAt, kind: "payment", payment })),
    ...asked.requests
      .filter(({ status }) => status !== "paid")
      .map((request): Dealing => ({ id: request.id, at: request.createdAt, kind: "request", request })),
  ];
  return {
    items: items.sort((a, b) => a.at.localeCompare(b.at)),
    hasMore: statement.nextCursor !== null || asked.nextCursor !== null,
  };
}
