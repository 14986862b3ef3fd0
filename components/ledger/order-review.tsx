import { useEffect, useRef, useState } from "react";
import { useTranslations } from "use-intl";
import { forgetOrder, madeUnanswered } from "@/client/ledger/kept-orders";
import { type Order, totalOf } from "@/client/ledger/order";
import { leavesOrderOpen, sendOrder } from "@/client/ledger/pay";
import { isAskedAlready, sendRequest } from "@/client/ledger/requests";
import { isAppError } from "@/protocol/errors";
import { showAmount } from "@/protocol/ledger/amount";
import { pairCircle } from "@/protocol/ledger/kinds";
import { KeyNotices } from "../keyrings/key-notices";
import { usePlainChoice } from "../sealed/plain-choice";
import { SpareKeyLine } from "../sealed/spare-key";
import { WhoCanRead } from "../sealed/who-can-read";
import { useSession } from "../session/session";
import { Button, LinkButton } from "../ui/button";
import { Facts } from "../ui/card";
import { Checkbox } from "../ui/checkbox";
import { Form, SubmitButton, useFormPending } from "../ui/form";
import { Notice } from "../ui/notice";
import { useBackToClose } from "../ui/use-back-to-close";
import { LargeAmount } from "./large-amount";
import { useRefreshLedger } from "./ledger-keys";
import { LimitWarning } from "./limit-warning";
import { AccountName } from "./payee";
import { useActing } from "./use-acting";

type OrderReviewProps = {
  order: Order;
  /** Sends a request for this payment, rather than making it. */
  asking?: boolean;
  /** @param idsTaken An earlier form of the order went through, and the member has been told. */
  onBack: (idsTaken: boolean) => void;
  /** It stands in the place of a form, to which the browser's Back returns. */
  step?: boolean;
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

function BackButton({ step, disabled, onBack }: { step: boolean; disabled: boolean; onBack: () => void }) {
  const t = useTranslations("ledger.review");
  const free = !useFormPending() && !disabled;
  useBackToClose(() => {
    if (free) onBack();
    return free;
  }, step);
  return (
    <Button disabled={disabled} onClick={onBack}>
      {t("back")}
    </Button>
  );
}

/** The last look before hours move. The order keeps its ids, so pressing again can never pay twice. */
export function OrderReview({ order, asking, step = false, onBack, onDone }: OrderReviewProps) {
  const t = useTranslations("ledger.review");
  const session = useSession();
  const refresh = useRefreshLedger();
  const plain = usePlainChoice(asking ? "paymentRequest" : "payment");
  const [state, setState] = useState<"new" | "duplicate" | "uncertain" | "taken" | "done">("new");
  const [repeatConfirmed, setRepeatConfirmed] = useState(false);
  // Something like this order exists already, as the member may not know.
  const [lookalike, setLookalike] = useState<Order>();
  const [meantAsWell, setMeantAsWell] = useState(false);
  const heading = useRef<HTMLParagraphElement>(null);
  useEffect(() => heading.current?.focus(), []);

  const [first] = order;
  const totalMinutes = totalOf(order);
  const payer = useActing()
    .accountsOf(first.fromParty)
    .find(({ id }) => id === first.fromAccountId);
  const circles = [...new Set(order.map(pairCircle))];

  async function findLookalike() {
    if (asking) return (await isAskedAlready(session, first)) ? order : undefined;
    return madeUnanswered(session, order);
  }

  async function send() {
    const options = { plainConfirmed: plain.confirmed, repeatConfirmed };
    try {
      const found = lookalike ? undefined : await findLookalike();
      if (found) {
        setState("new");
        return setLookalike(found);
      }
      if (lookalike && !asking) await forgetOrder(session, lookalike);
      await (asking ? sendRequest(session, first, options) : sendOrder(session, order, options));
    } catch (error) {
      if (isAppError(error, "possible_duplicate")) return setState("duplicate");
      if (isAppError(error, "id_reused")) return setState("taken");
      setState(leavesOrderOpen(error) ? "uncertain" : "new");
      throw error;
    }
    setState("done");
    void refresh();
    onDone();
  }

  const back = <BackButton step={step} disabled={state === "done"} onBack={() => onBack(state === "taken")} />;
  const earlier = (
    <LinkButton size="sm" href={`/${asking ? "requests" : "payments"}/${first.id}`}>
      {t("seeEarlier")}
    </LinkButton>
  );
  const sendable = state === "duplicate" ? repeatConfirmed : state !== "done" && state !== "taken";
  return (
    <Form onSubmit={send}>
      <p ref={heading} tabIndex={-1} className="text-center outline-none">
        <span className="block text-muted">{t(asking ? "youAsk" : "youSend", { count: order.length })}</span>
        <LargeAmount minutes={totalMinutes} />
      </p>
      <Summary order={order} payerName={payer?.label} />
      {!plain.confirmed && circles.length === 1 && <WhoCanRead subject={pairCircle(first)} />}
      {circles.length > 1 && <p className="text-sm text-muted">{t("several")}</p>}
      {!plain.confirmed && circles.length > 1 && <SpareKeyLine subjects={circles} />}
      {circles.map((subject) => (
        <KeyNotices key={subject} subject={subject} />
      ))}
      {plain.control}
      {state === "new" && !asking && <LimitWarning account={payer} changeMinutes={-totalMinutes} />}
      {/* It says that this one has not been sent, which nobody knows once an answer is lost. */}
      {lookalike && state !== "uncertain" && (
        <Notice tone="warning">
          <p className="mb-2">
            {t(asking ? "askedAlready" : "paidUnanswered", { amount: showAmount(totalOf(lookalike)) })}
          </p>
          <Checkbox label={t("asWell")} checked={meantAsWell} onChange={setMeantAsWell} />
        </Notice>
      )}
      {state === "duplicate" && (
        <Notice tone="warning" title={t("duplicateTitle")}>
          <p className="mb-2">{t("duplicate")}</p>
          <Checkbox label={t("again")} checked={repeatConfirmed} onChange={setRepeatConfirmed} />
        </Notice>
      )}
      {state === "uncertain" && <Notice tone="warning">{t("uncertain")}</Notice>}
      {state === "taken" && (
        <Notice tone="warning" title={t("takenTitle")} action={earlier}>
          {t("taken")}
        </Notice>
      )}
      <SubmitButton disabled={!sendable || (lookalike && !meantAsWell)} secondary={back}>
        {t(asking ? "ask" : "pay")}
      </SubmitButton>
    </Form>
  );
}
