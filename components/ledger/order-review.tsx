import { useEffect, useRef, useState } from "react";
import { useTranslations } from "use-intl";
import type { Order } from "@/client/ledger/order";
import { leavesOrderOpen, sendOrder } from "@/client/ledger/pay";
import { sendRequest } from "@/client/ledger/requests";
import { isAppError } from "@/protocol/errors";
import { showAmount } from "@/protocol/ledger/amount";
import { pairCircle } from "@/protocol/ledger/kinds";
import { limits } from "@/protocol/limits";
import { KeyNotices } from "../keyrings/key-notices";
import { useActing } from "../organisations/use-acting";
import { usePlainChoice } from "../sealed/plain-choice";
import { WhoCanRead } from "../sealed/who-can-read";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import { Facts } from "../ui/card";
import { Checkbox } from "../ui/checkbox";
import { Form, SubmitButton } from "../ui/form";
import { Notice } from "../ui/notice";
import { useRefreshLedger } from "./ledger-key";
import { LargeAmount } from "./large-amount";
import { LimitWarning } from "./limit-warning";
import { AccountName } from "./payee";

type OrderReviewProps = {
  order: Order;
  /** Sends a request for this payment, rather than making it. */
  asking?: boolean;
  onBack: () => void;
  onDone: () => void;
};

function Summary({ order, payerName }: { order: Order; payerName?: string | null }) {
  const t = useTranslations("ledger");
  const [{ fromAccountId, type, content }] = order;
  const receivers = order.map(({ id, toAccountId, amountMinutes }) => (
    <span key={id} className="flex justify-between gap-3">
      <AccountName id={toAccountId} />
      {order.length > 1 && <span className="tabular-nums">{showAmount(amountMinutes)}</span>}
    </span>
  ));
  return (
    <Facts
      facts={[
        { label: t("columns.from"), value: payerName ? <bdi>{payerName}</bdi> : <AccountName id={fromAccountId} /> },
        { label: t("columns.to"), value: receivers },
        { label: t("columns.type"), value: t(`types.${type}`) },
        content.text !== "" && { label: t("columns.description"), value: <p className="user-text">{content.text}</p> },
        !!content.reference && {
          label: t("columns.reference"),
          value: <p className="user-text">{content.reference}</p>,
        },
      ]}
    />
  );
}

/** The last look before hours move. The order keeps its ids, so pressing again can never pay twice. */
export function OrderReview({ order, asking, onBack, onDone }: OrderReviewProps) {
  const t = useTranslations("ledger.review");
  const session = useSession();
  const refresh = useRefreshLedger();
  const plain = usePlainChoice(asking ? "paymentRequest" : "payment");
  const [state, setState] = useState<"new" | "duplicate" | "uncertain" | "done">("new");
  const [repeatConfirmed, setRepeatConfirmed] = useState(false);
  const heading = useRef<HTMLParagraphElement>(null);
  useEffect(() => heading.current?.focus(), []);

  const [first] = order;
  const totalMinutes = order.reduce((sum, line) => sum + line.amountMinutes, 0);
  const payer = useActing()
    .accountsOf(first.fromParty)
    .find(({ id }) => id === first.fromAccountId);
  const circles = [...new Set(order.map(pairCircle))];

  async function send() {
    const options = { plainConfirmed: plain.confirmed, repeatConfirmed };
    try {
      await (asking ? sendRequest(session, first, options) : sendOrder(session, order, options));
    } catch (error) {
      if (isAppError(error, "possible_duplicate")) return setState("duplicate");
      setState(leavesOrderOpen(error) ? "uncertain" : "new");
      throw error;
    }
    setState("done");
    void refresh();
    onDone();
  }

  const back = (
    <Button disabled={state === "done"} onClick={onBack}>
      {t("back")}
    </Button>
  );
  return (
    <Form onSubmit={send}>
      <p ref={heading} tabIndex={-1} className="text-center outline-none">
        <span className="block text-muted">{t(asking ? "youAsk" : "youSend", { count: order.length })}</span>
        <LargeAmount minutes={totalMinutes} />
      </p>
      <Summary order={order} payerName={payer?.label} />
      {!plain.confirmed && circles.length === 1 && <WhoCanRead subject={pairCircle(first)} />}
      {circles.length > 1 && <p className="text-sm text-muted">{t("several")}</p>}
      {circles.map((subject) => (
        <KeyNotices key={subject} subject={subject} />
      ))}
      {plain.control}
      {state === "new" && !asking && <LimitWarning account={payer} changeMinutes={-totalMinutes} />}
      {state === "duplicate" && (
        <Notice tone="warning" title={t("duplicateTitle")}>
          <p className="mb-2">{t("duplicate", { minutes: limits.duplicatePaymentMinutes })}</p>
          <Checkbox label={t("again")} checked={repeatConfirmed} onChange={setRepeatConfirmed} />
        </Notice>
      )}
      {state === "uncertain" && <Notice tone="warning">{t("uncertain")}</Notice>}
      <SubmitButton disabled={state === "done" || (state === "duplicate" && !repeatConfirmed)} secondary={back}>
        {t(asking ? "ask" : "pay")}
      </SubmitButton>
    </Form>
  );
}
