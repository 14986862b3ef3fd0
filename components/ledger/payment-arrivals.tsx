import { useTranslations } from "use-intl";
import { showAmount } from "@/protocol/ledger/amount";
import { ledgerTopic } from "@/protocol/ledger/payment";
import { organisationTopic } from "@/protocol/organisations/organisation";
import { useReopen } from "../sealed/use-reopen";
import { useSession } from "../session/session";
import { useLive, useLiveRefresh } from "../session/use-live";
import { useToast } from "../ui/toast";
import { useLedgerKeys, useRefreshLedger } from "./ledger-keys";

/** Keeps every money screen current, and says so when a payment or a request arrives. */
export function PaymentArrivals() {
  const t = useTranslations("ledger");
  const toast = useToast();
  const { api, member } = useSession();
  const refresh = useRefreshLedger();
  const keys = useLedgerKeys();
  useLiveRefresh(ledgerTopic, ...keys);
  useLive(organisationTopic, () => void refresh());
  useReopen(...keys);

  async function tellOfPayment(id: string) {
    const { payment } = await api.payments.get.query({ id });
    const values = {
      amount: showAmount(payment.amountMinutes),
      from: payment.fromName ?? t("formerMember"),
      to: payment.toName ?? t("formerMember"),
    };
    const mine = payment.toAccountId === member.id && payment.type !== "reversal";
    toast(t(mine ? "arrivals.paidYou" : "arrivals.moved", values), { href: `/payments/${id}` });
  }

  async function tellOfRequest(id: string) {
    const { request, ownParty } = await api.requests.get.query({ id });
    if (ownParty !== request.fromParty) return;
    const values = { amount: showAmount(request.amountMinutes), name: request.toName ?? t("formerMember") };
    toast(t("arrivals.asked", values), { href: `/requests/${id}` });
  }

  useLive(ledgerTopic, ({ event, id, actorId }) => {
    if (actorId === member.id || event === "requestClosed") return;
    // A lost toast loses nothing: the statement and the requests show it all the same.
    (event === "paid" ? tellOfPayment(id) : tellOfRequest(id)).catch(() => undefined);
  });
  return null;
}
