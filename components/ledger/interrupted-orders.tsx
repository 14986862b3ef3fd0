import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Order } from "@/client/ledger/order";
import { forgetOrder, interruptedOrders } from "@/client/ledger/pay";
import { showAmount } from "@/protocol/ledger/amount";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { OrderDialog } from "./order-dialog";
import { AccountName } from "./payee";

/** After a reload or a lost connection: says whether the payment went through, and offers to finish it if not. */
export function InterruptedOrders() {
  const t = useTranslations("ledger.interrupted");
  const session = useSession();
  const [resumed, setResumed] = useState<Order>();
  // Asked once a visit, and not on live events, which also come while an order is merely on its way.
  const { data, refetch } = useQuery({
    queryKey: ["interrupted-orders"],
    queryFn: () => interruptedOrders(session),
    gcTime: 0,
    refetchOnWindowFocus: false,
  });

  async function forget(order: Order) {
    await forgetOrder(session, order);
    await refetch();
  }

  function close() {
    setResumed(undefined);
    void refetch();
  }

  return (
    <>
      {data?.map(({ order, made }) => (
        <Notice
          key={order[0].id}
          tone={made ? "success" : "warning"}
          className="print:hidden"
          action={
            <>
              {!made && (
                <Button size="sm" variant="primary" onClick={() => setResumed(order)}>
                  {t("finish")}
                </Button>
              )}
              <ActionButton size="sm" onAction={() => forget(order)}>
                {t(made ? "dismiss" : "discard")}
              </ActionButton>
            </>
          }
        >
          {t.rich(made ? "made" : "notMade", {
            amount: showAmount(order.reduce((sum, line) => sum + line.amountMinutes, 0)),
            others: order.length - 1,
            name: () => <AccountName id={order[0].toAccountId} />,
          })}
        </Notice>
      ))}
      <OrderDialog title={t("title")} order={resumed} onClose={close} />
    </>
  );
}
