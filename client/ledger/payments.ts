/** Reading payments, with their descriptions opened. */
import { ensure } from "@/protocol/keyrings/standing";
import { mainAccountOf } from "@/protocol/ledger/account";
import { type Description, paymentDescription } from "@/protocol/ledger/kinds";
import { person } from "@/protocol/party";
import type { Opened } from "../sealed/opened";
import type { Session } from "../session";

type Api = Session["api"]["payments"];
type StoredPayment = Awaited<ReturnType<Api["get"]["query"]>>["payment"];

export type StatementQuery = Parameters<Api["statement"]["query"]>[0];

/** `opened` is null where there is no description: a system entry, one `fromBlocked`, or another's shown to an admin. */
export type Payment = Omit<StoredPayment, "description"> & { opened: Opened<Description> | null };

async function open<Stored extends StoredPayment>({ sealing }: Session, { description, ...payment }: Stored) {
  const { id, fromAccountId, toAccountId, fromParty, toParty, amountMinutes, type, correctsId, requestId } = payment;
  const facts = { fromAccountId, toAccountId, fromParty, toParty, amountMinutes, type, correctsId, requestId };
  return {
    ...payment,
    opened: description === null ? null : await sealing.open(paymentDescription, { id, facts }, description),
  };
}

/** Worked out from the signed facts, so that the server cannot show a payment as larger, or going the other way. */
function changeTo(accountId: string, { fromAccountId, toAccountId, amountMinutes }: StoredPayment): number {
  ensure(accountId === fromAccountId || accountId === toAccountId);
  return accountId === toAccountId ? amountMinutes : -amountMinutes;
}

/** One request: the page comes with its keys. @throws AppError `verification_failed` if a line is not the account's. */
export async function readStatement(session: Session, query: StatementQuery = {}) {
  const { keys, payments, ...page } = await session.api.payments.statement.query(query);
  await session.keyrings.absorb(keys);
  const accountId = query.accountId ?? mainAccountOf(query.actingFor ?? person(session.member.id)).id;
  const lines = payments.map((payment) => ({ ...payment, changeMinutes: changeTo(accountId, payment) }));
  return { ...page, payments: await Promise.all(lines.map((line) => open(session, line))) };
}

export type StatementLine = Awaited<ReturnType<typeof readStatement>>["payments"][number];

export async function readPayment(session: Session, id: string) {
  const { keys, payment, ownParties } = await session.api.payments.get.query({ id });
  await session.keyrings.absorb(keys);
  return { ...(await open(session, payment)), ownParties };
}
