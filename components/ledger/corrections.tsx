import { Undo2 } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { type Order, refundOrder } from "@/client/ledger/order";
import type { Payment } from "@/client/ledger/payments";
import { showAmount } from "@/protocol/ledger/amount";
import { type ReversalReason, reversalReasons } from "@/protocol/ledger/payment";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import { ConfirmDialog } from "../ui/dialog";
import { Select } from "../ui/select";
import { useRefreshLedger } from "./ledger-keys";
import { OrderDialog } from "./order-dialog";

export function RefundButton({ payment }: { payment: Payment }) {
  const t = useTranslations("ledger.correct");
  const [order, setOrder] = useState<Order>();
  return (
    <>
      <Button icon={Undo2} onClick={() => setOrder(refundOrder(payment))}>
        {t("refund")}
      </Button>
      <OrderDialog title={t("refundTitle")} order={order} onClose={() => setOrder(undefined)} />
    </>
  );
}

export function ReverseButton({ payment }: { payment: Payment }) {
  const t = useTranslations("ledger");
  const { api } = useSession();
  const refresh = useRefreshLedger();
  const [open, setOpen] = useState(false);
  const [reason, setReason] = useState<ReversalReason>("mistake");

  async function reverse() {
    await api.payments.reverse.mutate({ paymentId: payment.id, reason });
    await refresh();
  }

  return (
    <>
      <Button variant="danger" onClick={() => setOpen(true)}>
        {t("correct.reverse")}
      </Button>
      <ConfirmDialog
        open={open}
        onClose={() => setOpen(false)}
        title={t("correct.reverseTitle")}
        confirmLabel={t("correct.reverse")}
        danger
        onConfirm={reverse}
      >
        <p>{t("correct.reverseBody", { amount: showAmount(payment.amountMinutes) })}</p>
        <Select
          label={t("columns.reason")}
          value={reason}
          onChange={setReason}
          options={reversalReasons.map((value) => ({ value, label: t(`reasons.${value}`) }))}
        />
      </ConfirmDialog>
    </>
  );
}
