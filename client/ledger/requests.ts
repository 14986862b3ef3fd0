/** Asking to be paid, and answering. */
import { isAppError } from "@/protocol/errors";
import { mainAccountOf } from "@/protocol/ledger/account";
import { requestDescription } from "@/protocol/ledger/kinds";
import { type EverydayType, requestFactsSchema } from "@/protocol/ledger/payment";
import { type PartyId, person } from "@/protocol/party";
import type { Session } from "../session";
import { isStoredAs, type Order, type OrderLine, orderLine, transferOf } from "./order";

type Api = Session["api"]["requests"];
type StoredRequest = Awaited<ReturnType<Api["get"]["query"]>>["request"];

async function open({ sealing }: Session, { description, ...request }: StoredRequest) {
  return {
    ...request,
    opened: await sealing.open(requestDescription, { id: request.id, facts: request }, description),
  };
}

export type RequestsQuery = Parameters<Api["list"]["query"]>[0];
export type PaymentRequest = Awaited<ReturnType<typeof open>>;

export async function listRequests(session: Session, query: RequestsQuery = {}) {
  const { keys, requests, nextCursor } = await session.api.requests.list.query(query);
  await session.keyrings.absorb(keys);
  return { requests: await Promise.all(requests.map((request) => open(session, request))), nextCursor };
}

export async function readRequest(session: Session, id: string) {
  const { keys, request, ownParty } = await session.api.requests.get.query({ id });
  await session.keyrings.absorb(keys);
  return { request: await open(session, request), ownParty };
}

/** Whether another request just like this one is waiting for its answer. */
export async function isAskedAlready(session: Session, line: OrderLine): Promise<boolean> {
  const { requests } = await listRequests(session, { actingFor: line.toParty, otherParty: line.fromParty, open: true });
  return requests.some((request) => request.id !== line.id && isStoredAs(request, line));
}

/** Asks for the payment that the line describes. Safe to repeat. @throws AppError `id_reused` if it arrived in another form. */
export async function sendRequest(session: Session, line: OrderLine, options: { plainConfirmed?: boolean } = {}) {
  const { api, sealing } = session;
  const { id, content } = line;
  const facts = requestFactsSchema.parse(line);
  try {
    await sealing.retrying(async () => {
      const description = await sealing.seal(requestDescription, { id, facts }, content, options);
      await api.requests.create.mutate({ actingFor: facts.toParty, request: { id, ...facts, description } });
    });
  } catch (error) {
    if (!isAppError(error, "id_reused") || !isStoredAs((await readRequest(session, id)).request, line)) throw error;
  }
}

type SimpleRequest = { payer: PartyId; amountMinutes: number; text: string; type?: EverydayType; as?: PartyId };

/** One request between two owners' main accounts. Gives its id. */
export async function requestPayment(session: Session, request: SimpleRequest): Promise<string> {
  const { payer, as = person(session.member.id), amountMinutes, text, type = "work" } = request;
  const line = orderLine(transferOf(mainAccountOf(payer), mainAccountOf(as), amountMinutes), type, { text });
  await sendRequest(session, line);
  return line.id;
}

/** The payer signs the request's description as their own. One that they cannot read is left out. */
export function orderForRequest(request: PaymentRequest): Order {
  const content = request.opened.ok ? request.opened.content : { text: "" };
  return [{ ...orderLine(request, request.type, content), requestId: request.id }];
}
