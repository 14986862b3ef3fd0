/** Reading payments, with their descriptions opened. */
import { type Description, paymentDescription } from "@/protocol/ledger/kinds";
import type { Opened } from "../sealing/opened";
import type { Session } from "../session";

type Api = Session["api"]["payments"];
type StoredPayment = Awaited<ReturnType<Api["get"]["query"]>>["payment"];

export type StatementQuery = Parameters<Api["statement"]["query"]>[0];

/** `opened` is null where there is no description: a system entry, or someone else's payment shown to an admin. */
export type Payment = Omit<StoredPayment, "description"> & { opened: Opened<Description> | null };

async function open<Stored extends StoredPayment>({ sealing }: Session, { description, ...payment }: Stored) {
  const { id, fromAccountId, toAccountId, fromParty, toParty, amountMinutes, type, correctsId, requestId } = payment;
  const facts = { fromAccountId, toAccountId, fromParty, toParty, amountMinutes, type, correctsId, requestId };
  return {
    ...payment,
    opened: description === null ? null : await sealing.open(paymentDescription, { id, facts }, description),
  };
}

/** One request: the page comes with its keys. */
export async function readStatement(session: Session, query: StatementQuery = {}) {
  const { keys, payments, ...page } = await session.api.payments.statement.query(query);
  await session.keyrings.absorb(keys);
  return { ...page, payments: await Promise.all(payments.map((payment) => open(session, payment))) };
}

export type StatementLine = Awaited<ReturnType<typeof readStatement>>["payments"][number];

export async function readPayment(session: Session, id: string) {
  const { keys, payment, ownParties } = await session.api.payments.get.query({ id });
  await session.keyrings.absorb(keys);
  return { ...(await open(session, payment)), ownParties };
}
