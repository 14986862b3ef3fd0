import * as z from "zod";
import { isAppError } from "@/protocol/errors";
import { mainAccountOf } from "@/protocol/ledger/account";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { signerOf } from "@/protocol/ledger/payment";
import { limits } from "@/protocol/limits";
import { type PartyId, person } from "@/protocol/party";
import type { Session } from "../session";
import { type Order, type OrderLine, orderLine, orderSchema, transferOf } from "./order";
import { type Payment, readPayment, readStatement } from "./payments";

const storePrefix = "payment-order:";
const storedSchema = z.object({ version: z.literal(1), order: orderSchema });
const storeKey = (order: Order) => storePrefix + order[0].id;

type SendOptions = {
  /** The member was told of an identical payment minutes ago, and means this one too. */
  repeatConfirmed?: boolean;
  plainConfirmed?: boolean;
};

function submit({ api, sealing }: Session, order: Order, { repeatConfirmed, plainConfirmed }: SendOptions) {
  return sealing.retrying(async () => {
    const payments = [];
    for (const { content, ...facts } of order) {
      const description = await sealing.seal(paymentDescription, { id: facts.id, facts }, content, { plainConfirmed });
      payments.push({ ...facts, description });
    }
    await api.payments.make.mutate({ actingFor: signerOf(order[0]), payments, repeatConfirmed });
  });
}

function isSame(payment: Payment, line: OrderLine): boolean {
  const facts = ["fromAccountId", "toAccountId", "amountMinutes", "type"] as const;
  // A description that will not open may well be the same.
  const { text, reference } = payment.opened?.ok ? payment.opened.content : line.content;
  return (
    facts.every((fact) => payment[fact] === line[fact]) &&
    text === line.content.text &&
    reference === line.content.reference
  );
}

/** Sealing again gives other bytes, so only a reader can tell that the stored payments are this very order. */
async function wasMade(session: Session, order: Order): Promise<boolean> {
  try {
    return (await Promise.all(order.map(async (line) => isSame(await readPayment(session, line.id), line)))).every(
      Boolean,
    );
  } catch (error) {
    if (isAppError(error, "not_found")) return false;
    throw error;
  }
}

/** The server sees only that the amounts match. Whether the descriptions do is for a reader to say. */
async function repeatsRecentPayment(session: Session, order: Order, since: string): Promise<boolean> {
  const [first] = order;
  const accountId = first.type === "withdrawal" ? first.toAccountId : first.fromAccountId;
  const query = { actingFor: signerOf(first), accountId, since, limit: limits.largestPageSize };
  const { payments, nextCursor } = await readStatement(session, query);
  return nextCursor !== null || payments.some((payment) => order.some((line) => isSame(payment, line)));
}

async function send(session: Session, order: Order, options: SendOptions): Promise<void> {
  try {
    await submit(session, order, options);
  } catch (error) {
    if (isAppError(error, "id_reused") && (await wasMade(session, order))) return;
    if (!isAppError(error, "possible_duplicate") || options.repeatConfirmed) throw error;
    if (await repeatsRecentPayment(session, order, String(error.details.since))) throw error;
    await send(session, order, { ...options, repeatConfirmed: true });
  }
}

/** Whether this failure leaves open that the order, at this attempt or an earlier one, went through. */
export const leavesOrderOpen = (error: unknown) =>
  !isAppError(error) || isAppError(error, "offline", "unavailable", "internal", "rate_limited", "signed_out");

/**
 * Pays all of the order or none of it. Until the outcome is known, the order is kept on the device, encrypted.
 * @throws AppError `possible_duplicate` (ask, then send it with `repeatConfirmed`), `floor_reached`, `ceiling_reached`…
 */
export async function sendOrder(session: Session, order: Order, options: SendOptions = {}): Promise<void> {
  await session.store.set(storeKey(order), { version: 1, order } satisfies z.infer<typeof storedSchema>);
  try {
    await send(session, order, options);
  } catch (error) {
    if (!leavesOrderOpen(error)) await forgetOrder(session, order);
    throw error;
  }
  await forgetOrder(session, order);
}

export const forgetOrder = (session: Session, order: Order) => session.store.delete(storeKey(order));

/** Orders whose answer never came, as after a reload, and what became of them. None is sent again unasked. */
export async function interruptedOrders(session: Session): Promise<{ order: Order; made: boolean }[]> {
  const stored = await Promise.all((await session.store.keys(storePrefix)).map((key) => session.store.get(key)));
  const orders = stored
    .map((value) => storedSchema.safeParse(value).data?.order)
    .filter((order) => order !== undefined);
  return Promise.all(orders.map(async (order) => ({ order, made: await wasMade(session, order) })));
}

type SimplePayment = {
  to: PartyId;
  amountMinutes: number;
  /** The member, unless given. */
  from?: PartyId;
  type?: OrderLine["type"];
  text?: string;
  reference?: string;
};

/** One payment between two owners' main accounts. Gives its id. */
export async function pay(session: Session, payment: SimplePayment, options?: SendOptions): Promise<string> {
  const { from = person(session.member.id), to, amountMinutes, type = "work", text = "", reference } = payment;
  const line = orderLine(transferOf(mainAccountOf(from), mainAccountOf(to), amountMinutes), type, { text, reference });
  await sendOrder(session, [line], options);
  return line.id;
}
