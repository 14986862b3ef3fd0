/** What a member has decided to pay. Its ids are made once, so however often it is sent, it is paid once. */
import * as z from "zod";
import type { AccountRef } from "@/protocol/ledger/account";
import { type Description, descriptionSchema } from "@/protocol/ledger/kinds";
import { newPaymentSchema, type Transfer } from "@/protocol/ledger/payment";
import type { Payment } from "./payments";

const lineSchema = newPaymentSchema.extend({ content: descriptionSchema });
export type OrderLine = z.infer<typeof lineSchema>;

export const orderSchema = z.tuple([lineSchema], lineSchema);
export type Order = z.infer<typeof orderSchema>;

export function transferOf(from: AccountRef, to: AccountRef, amountMinutes: number): Transfer {
  return { fromAccountId: from.id, fromParty: from.party, toAccountId: to.id, toParty: to.party, amountMinutes };
}

export function orderLine(transfer: Transfer, type: OrderLine["type"], { text, reference }: Description): OrderLine {
  const { fromAccountId, fromParty, toAccountId, toParty, amountMinutes } = transfer;
  return {
    id: crypto.randomUUID(),
    fromAccountId,
    fromParty,
    toAccountId,
    toParty,
    amountMinutes,
    type,
    correctsId: null,
    requestId: null,
    content: reference ? { text, reference } : { text },
  };
}

export function refundOrder(payment: Transfer & Pick<Payment, "id">, text = ""): Order {
  const receiver = { id: payment.toAccountId, party: payment.toParty };
  const payer = { id: payment.fromAccountId, party: payment.fromParty };
  return [
    { ...orderLine(transferOf(receiver, payer, payment.amountMinutes), "refund", { text }), correctsId: payment.id },
  ];
}
