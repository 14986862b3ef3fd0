import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Order } from "@/client/ledger/order";
import { orderForRequest, type PaymentRequest, readRequest } from "@/client/ledger/requests";
import type { PartyId } from "@/protocol/party";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Badge } from "../ui/badge";
import { Actions, Button } from "../ui/button";
import { useDateText } from "../ui/date-time";
import { QueryState } from "../ui/query-state";
import { useRefreshLedger } from "./ledger-keys";
import { OrderDialog } from "./order-dialog";
import { AmountCard } from "./amount-card";
import { DescriptionText, useWording } from "./wording";

const tones = {
  open: "accent",
  paid: "success",
  declined: "warning",
  cancelled: "neutral",
  refund: "warning",
  reversal: "warning",
} as const;

export function RequestView({ request, ownParty }: { request: PaymentRequest; ownParty: PartyId }) {
  const t = useTranslations("ledger.request");
  const { api } = useSession();
  const { name } = useWording();
  const dateText = useDateText();
  const refresh = useRefreshLedger();
  const [order, setOrder] = useState<Order>();
  const { id, status, opened, paymentId } = request;
  const shown = request.undoneBy ?? status;
  // An amount that the asker's signature does not cover is not one to pay.
  const payable = request.fromParty === ownParty && (opened.ok || opened.reason !== "failed");

  async function close() {
    await api.requests.close.mutate({ actingFor: ownParty, id });
    await refresh();
  }

  return (
    <AmountCard
      heading={t("between", {
        asker: name(request.toName),
        payer: name(request.fromName),
        date: dateText(request.createdAt, "recent"),
      })}
      amountMinutes={request.amountMinutes}
      badge={<Badge tone={tones[shown]}>{t(`status.${shown}`)}</Badge>}
    >
      <div>
        <DescriptionText opened={opened} />
      </div>
      {status === "open" && (
        <Actions className="mt-1">
          {payable && (
            <Button size="sm" variant="primary" onClick={() => setOrder(orderForRequest(request))}>
              {t("review")}
            </Button>
          )}
          <ActionButton size="sm" onAction={close}>
            {t(request.toParty === ownParty ? "cancel" : "decline")}
          </ActionButton>
        </Actions>
      )}
      {paymentId && (
        <Link href={`/payments/${paymentId}`} prefetch={false} className="link self-start text-sm">
          {t("seePayment")}
        </Link>
      )}
      <OrderDialog title={t("payTitle")} order={order} onClose={() => setOrder(undefined)} />
    </AmountCard>
  );
}

const requestQuery = defineQuery(readRequest, { refreshedWith: "requests" });

export function RequestCard({ id }: { id: string }) {
  const session = useSession();
  const query = useQuery(requestQuery(session, id));
  return <QueryState query={query}>{(found) => <RequestView {...found} />}</QueryState>;
}
