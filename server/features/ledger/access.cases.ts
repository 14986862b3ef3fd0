import { expect } from "vitest";
import { pay } from "@/client/ledger/pay";
import { requestPayment } from "@/client/ledger/requests";
import { requestDescription } from "@/protocol/ledger/kinds";
import { requestFactsSchema } from "@/protocol/ledger/payment";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";
import { lineOf, partyOf, sealLine } from "@/testing/ledger";

export default accessCases({
  async setUp({ owner, peer }) {
    const { id, content, ...line } = lineOf(partyOf(peer), partyOf(owner), 3);
    const facts = requestFactsSchema.parse(line);
    return {
      paymentId: await pay(owner, { to: partyOf(peer), amountMinutes: 1, text: "Bread" }),
      requestId: await requestPayment(owner, { payer: partyOf(peer), amountMinutes: 1, text: "Jam" }),
      payment: await sealLine(owner, lineOf(partyOf(owner), partyOf(peer), 2)),
      request: { id, ...facts, description: await owner.sealing.seal(requestDescription, { id, facts }, content) },
    };
  },
  cases: {
    "accounts.mine": hides(
      ({ owner }) => owner.member.id,
      (as) => as.api.accounts.mine.query(),
    ),
    "accounts.totals": refused((as, { owner }) =>
      as.api.accounts.totals.query({ accountId: owner.member.id, instants: [] }),
    ),
    "accounts.search": unowned("Every member may know whom they can pay"),
    "accounts.payee": checked(async ({ owner, outsider }) => {
      const payee = await outsider.api.accounts.payee.query({ id: owner.member.id });
      expect(JSON.stringify(payee)).toContain(owner.member.name);
      expect(JSON.stringify(payee)).not.toMatch(/Minutes/);
    }),
    "payments.make": refused((as, { payment }) => as.api.payments.make.mutate({ payments: [payment] })),
    "payments.statement": refused((as, { owner }) => as.api.payments.statement.query({ accountId: owner.member.id })),
    "payments.get": refused((as, { paymentId }) => as.api.payments.get.query({ id: paymentId })),
    "requests.create": refused((as, { request }) => as.api.requests.create.mutate({ request })),
    "requests.list": hides(
      ({ requestId }) => requestId,
      (as, { peer }) => as.api.requests.list.query({ otherParty: partyOf(peer) }),
    ),
    "requests.waiting": refused((as, { owner }) => as.api.requests.waiting.query({ actingFor: partyOf(owner) })),
    "requests.get": refused((as, { requestId }) => as.api.requests.get.query({ id: requestId })),
    "requests.close": refused((as, { requestId }) => as.api.requests.close.mutate({ id: requestId })),
  },
});
