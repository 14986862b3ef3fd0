/** Who may read the description of a payment or a request: whoever can act for one of its two sides. */
import { paymentDescription, requestDescription } from "@/protocol/ledger/kinds";
import { person } from "@/protocol/party";
import { defineSource, hrefOf } from "@/server/core/context/source";
import { anyOf, query, type Tables, within } from "@/server/platform/db/typed";
import { partiesActedFor } from "./acting";

/** A condition on a payment or a request `p`. */
function actsForOneSide(memberId: string) {
  const { eb, or } = within<{ p: Tables["Payment"] | Tables["PaymentRequest"] }>();
  const own = anyOf(partiesActedFor(memberId));
  return or([eb("p.fromParty", "=", own), eb("p.toParty", "=", own)]);
}

/** A condition on a payment `p`: it is the member's own, and was made by someone whom they had blocked by then. */
export function isFromBlocked(memberId: string) {
  const { eb, and, or, exists, ref } = within<{ p: Tables["Payment"] }>();
  const blocks = query
    .selectFrom("Block as b")
    .select("b.memberId")
    .where("b.memberId", "=", memberId)
    .where("b.blockedId", "=", ref("p.actorId"))
    .where("b.createdAt", "<=", ref("p.paidAt"));
  return and([or([eb("p.fromParty", "=", person(memberId)), eb("p.toParty", "=", person(memberId))]), exists(blocks)]);
}

/** A condition on a payment `p`. */
export const mayReadDescription = (memberId: string) =>
  query.and([actsForOneSide(memberId), query.not(isFromBlocked(memberId))]);

const transferColumns = [
  "p.id",
  "p.description as envelope",
  "p.fromAccountId",
  "p.toAccountId",
  "p.fromParty",
  "p.toParty",
  "p.amountMinutes",
  "p.type",
] as const;

export const readableRequests = (memberId: string) =>
  query
    .selectFrom("PaymentRequest as p")
    .where(actsForOneSide(memberId))
    .select(transferColumns)
    .select(({ ref }) => ["p.createdAt as at", hrefOf("/requests/", ref("p.id")), "p.status"]);

export const ledgerSources = [
  defineSource(paymentDescription, {
    readable: (memberId) =>
      query
        .selectFrom("Payment as p")
        .where(mayReadDescription(memberId))
        .select(transferColumns)
        .select(({ ref }) => ["p.correctsId", "p.requestId", "p.paidAt as at", hrefOf("/payments/", ref("p.id"))]),
  }),
  defineSource(requestDescription, { readable: readableRequests }),
];
