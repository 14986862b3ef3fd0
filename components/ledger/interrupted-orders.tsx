import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { forgetOrder, interruptedOrders } from "@/client/ledger/kept-orders";
import { type Order, totalOf } from "@/client/ledger/order";
import { showAmount } from "@/protocol/ledger/amount";
import { signerOf } from "@/protocol/ledger/payment";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Notice } from "../ui/notice";
import { OrderDialog } from "./order-dialog";
import { AccountName } from "./payee";
import { useActing } from "./use-acting";

const interruptedQuery = defineQuery(interruptedOrders);

/** After a reload or a lost connection: says whether the payment went through, and offers to finish it if not. */
export function InterruptedOrders({ onFinished }: { onFinished?: (order: Order) => void }) {
  const t = useTranslations("ledger.interrupted");
  const session = useSession();
  const { choices } = useActing();
  const [resumed, setResumed] = useState<Order>();
  // Asked once a visit, and not on live events, which also come while an order is merely on its way.
  const { data, refetch } = useQuery({
    ...interruptedQuery(session),
    gcTime: 0,
    refetchOnWindowFocus: false,
  });

  async function forget(order: Order) {
    await forgetOrder(session, order);
    await refetch();
  }

  /** Another tab may have settled it since this notice appeared. */
  async function resume([{ id }]: Order) {
    const { data: now } = await refetch();
    setResumed(now?.find(({ order, outcome }) => order[0].id === id && outcome === "notMade")?.order);
  }

  // What became of an organisation's order cannot be looked up by someone who no longer keeps its money.
  const known = data?.filter(({ order }) => choices.some(({ party }) => party === signerOf(order[0])));

  function close() {
    setResumed(undefined);
    void refetch();
  }

  function finished() {
    close();
    if (resumed) onFinished?.(resumed);
  }

  return (
    <>
      {known?.map(({ order, outcome }) => (
        <Notice
          key={order[0].id}
          tone={outcome === "made" ? "success" : "warning"}
          className="print:hidden"
          action={
            <>
              {outcome === "notMade" && (
                <ActionButton size="sm" variant="primary" onAction={() => resume(order)}>
                  {t("finish")}
                </ActionButton>
              )}
              <ActionButton size="sm" onAction={() => forget(order)}>
                {t(outcome === "made" ? "dismiss" : "discard")}
              </ActionButton>
            </>
          }
        >
          {t.rich(outcome, {
            amount: showAmount(totalOf(order)),
            others: order.length - 1,
            name: () => <AccountName id={order[0].toAccountId} />,
          })}
        </Notice>
      ))}
      <OrderDialog title={t("title")} order={resumed} onClose={close} onDone={finished} />
    </>
  );
}
