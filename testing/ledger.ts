import { orderLine, type OrderLine, transferOf } from "@/client/ledger/order";
import type { Session } from "@/client/session";
import { mainAccountOf } from "@/protocol/ledger/account";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { type PartyId, person } from "@/protocol/party";

export const partyOf = ({ member }: Session) => person(member.id);

export const lineOf = (from: PartyId, to: PartyId, amountMinutes: number, text = "") =>
  orderLine(transferOf(mainAccountOf(from), mainAccountOf(to), amountMinutes), "work", { text });

/** A payment as it travels, for calling the procedure without the client's own checks. */
export async function sealLine({ sealing }: Session, { content, ...facts }: OrderLine) {
  return { ...facts, description: await sealing.seal(paymentDescription, { id: facts.id, facts }, content) };
}

export async function balanceOf(session: Session, actingFor = partyOf(session)): Promise<number> {
  return (await session.api.payments.statement.query({ actingFor, limit: 1 })).account.balanceMinutes;
}

export const refusal = (call: Promise<unknown>) =>
  call.then(
    () => "accepted",
    (error) => error.code,
  );
