import { AppError, isAppError } from "@/protocol/errors";
import { mainAccountOf } from "@/protocol/ledger/account";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { signerOf } from "@/protocol/ledger/payment";
import { limits } from "@/protocol/limits";
import { type PartyId, person } from "@/protocol/party";
import type { Session } from "../session";
import { forgetOrder, keepOrder, keptOrders, wasMade } from "./kept-orders";
import { isSameOrder, isStoredAs, type Order, type OrderLine, orderLine, transferOf } from "./order";
import { readStatement } from "./payments";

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

/** The server sees only that the amounts match. Whether the descriptions do is for a reader to say. */
async function repeatsRecentPayment(session: Session, order: Order, since: string): Promise<boolean> {
  const [first] = order;
  const accountId = first.type === "withdrawal" ? first.toAccountId : first.fromAccountId;
  const query = { actingFor: signerOf(first), accountId, since, limit: limits.largestPageSize };
  const { payments, nextCursor } = await readStatement(session, query);
  return nextCursor !== null || payments.some((payment) => order.some((line) => isStoredAs(payment, line)));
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

/**
 * An order may take the place of one whose answer never came: corrected under its ids, or entered again under new ones.
 * The earlier one is then given up, so that it cannot be finished as well, unless it went through.
 */
async function replaceUnanswered(session: Session, order: Order, { repeatConfirmed }: SendOptions): Promise<void> {
  for (const { order: earlier } of await keptOrders(session)) {
    const corrected = earlier[0].id === order[0].id && !isSameOrder(earlier, order);
    const enteredAgain = earlier[0].id !== order[0].id && isSameOrder(earlier, order);
    if (!corrected && !enteredAgain) continue;
    if ((corrected || !repeatConfirmed) && (await wasMade(session, earlier))) {
      throw new AppError(corrected ? "id_reused" : "possible_duplicate");
    }
    await forgetOrder(session, earlier);
  }
}

/** Whether this failure leaves open that the order, at this attempt or an earlier one, went through. */
export const leavesOrderOpen = (error: unknown) =>
  !isAppError(error) || isAppError(error, "offline", "unavailable", "internal", "rate_limited", "signed_out");

/**
 * Pays all of the order or none of it. Until the outcome is known, the order is kept on the device, encrypted.
 * @throws AppError `possible_duplicate` (ask, then send it with `repeatConfirmed`), `id_reused` (an earlier form
 * of it went through), `floor_reached`, `ceiling_reached`…
 */
export async function sendOrder(session: Session, order: Order, options: SendOptions = {}): Promise<void> {
  await replaceUnanswered(session, order, options);
  await keepOrder(session, order);
  try {
    await send(session, order, options);
  } catch (error) {
    if (!leavesOrderOpen(error)) await forgetOrder(session, order);
    throw error;
  }
  await forgetOrder(session, order);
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
