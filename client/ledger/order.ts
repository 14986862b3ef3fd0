/** What a member has decided to pay. Its ids are made once, so however often it is sent, it is paid once. */
import * as z from "zod";
import type { AccountRef } from "@/protocol/ledger/account";
import { type Description, descriptionSchema } from "@/protocol/ledger/kinds";
import { newPaymentSchema, type Transfer } from "@/protocol/ledger/payment";
import { sumOf } from "@/protocol/sum-of";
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

const comparedFacts = ["fromAccountId", "toAccountId", "amountMinutes", "type"] as const;
type Compared = Pick<Payment, (typeof comparedFacts)[number]>;

const isSameLine = (a: Compared, { text, reference }: Description, b: OrderLine) =>
  comparedFacts.every((fact) => a[fact] === b[fact]) && text === b.content.text && reference === b.content.reference;

/** Whatever their ids. */
export const isSameOrder = (a: Order, b: Order) =>
  a.length === b.length &&
  a.every((line, index) => {
    const other = b[index];
    return (
      other?.requestId === line.requestId &&
      other.correctsId === line.correctsId &&
      isSameLine(line, line.content, other)
    );
  });

/** For a payment or a request. A description that will not open may well be the same. */
export const isStoredAs = (stored: Compared & Pick<Payment, "opened">, line: OrderLine) =>
  isSameLine(stored, stored.opened?.ok ? stored.opened.content : line.content, line);

export function refundOrder(payment: Transfer & Pick<Payment, "id">, text = ""): Order {
  const receiver = { id: payment.toAccountId, party: payment.toParty };
  const payer = { id: payment.fromAccountId, party: payment.fromParty };
  return [
    { ...orderLine(transferOf(receiver, payer, payment.amountMinutes), "refund", { text }), correctsId: payment.id },
  ];
}

export const totalOf = (order: Order) => sumOf(order, (line) => line.amountMinutes);
