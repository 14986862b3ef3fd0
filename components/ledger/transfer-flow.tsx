import { useRef, useState } from "react";
import { useTranslations } from "use-intl";
import { type Order, orderLine, orderSchema, transferOf } from "@/client/ledger/order";
import { mainAccountOf } from "@/protocol/ledger/account";
import { parseAmount, showAmount } from "@/protocol/ledger/amount";
import { type EverydayType, everydayTypes } from "@/protocol/ledger/payment";
import { limits } from "@/protocol/limits";
import type { PartyId } from "@/protocol/party";
import { sumOf } from "@/protocol/sum-of";
import { Form, SubmitButton } from "../ui/form";
import { FormProblem } from "../ui/form-problem";
import { Select } from "../ui/select";
import { TextArea, TextField } from "../ui/text-field";
import { useAmountReader } from "./amount-field";
import { LimitWarning } from "./limit-warning";
import { OrderReview } from "./order-review";
import type { Payee } from "./payee";
import { type Row, TransferFields } from "./transfer-fields";
import { useActing } from "./use-acting";

type TransferFlowProps = {
  /** `issue` and `withdrawal` are for admins, on the community's account. */
  purpose: "pay" | "request" | "issue" | "withdrawal";
  own: PartyId;
  other?: Payee;
  /** The other side cannot be changed, as in a chat with them. */
  otherFixed?: boolean;
  amount?: string;
  description?: string;
  /** An order of this form may be finished elsewhere on the page, which then needs to know it by its id. */
  onReview?: (order: Order) => void;
  onDone: () => void;
};

function minutesIn({ amount }: Row): number {
  const parsed = parseAmount(amount);
  return parsed.kind === "minutes" ? parsed.minutes : 0;
}

/** The form and then the review, for paying and for asking to be paid. */
export function TransferFlow({
  purpose,
  own,
  other,
  otherFixed,
  amount = "",
  description = "",
  onReview,
  onDone,
}: TransferFlowProps) {
  const t = useTranslations("ledger");
  const readAmount = useAmountReader();
  const { accountsOf, accountIdOf, chooseAccount } = useActing();
  const accounts = accountsOf(own).filter(({ usable }) => usable);
  const [rows, setRows] = useState<Row[]>([{ key: 0, other: other ?? null, amount }]);
  const [type, setType] = useState<EverydayType>("work");
  const [content, setContent] = useState({ text: description, reference: "" });
  const [order, setOrder] = useState<Order>();
  // Every review of this form has the same ids, so of all the attempts that it makes, only one can go through.
  const ids = useRef<string[]>([]);

  const closed = accountsOf(own).some(({ id, usable }) => id === accountIdOf(own) && !usable);
  const ownAccount = closed ? mainAccountOf(own) : { id: accountIdOf(own), party: own };
  const ownState = accounts.find(({ id }) => id === ownAccount.id);
  const outgoing = purpose === "pay" || purpose === "issue";
  const everyday = purpose === "pay" || purpose === "request";
  const totalMinutes = sumOf(rows, minutesIn);

  function review() {
    const trimmed = { text: content.text.trim(), reference: content.reference.trim() };
    const lines = rows.map((row, index) => {
      if (!row.other) throw new FormProblem(t("form.choose"), `other-${row.key}`);
      if (row.other.id === ownAccount.id) throw new FormProblem(t("form.self"));
      const minutes = readAmount(row.amount, `amount-${row.key}`);
      const transfer = outgoing
        ? transferOf(ownAccount, row.other, minutes)
        : transferOf(row.other, ownAccount, minutes);
      const line = orderLine(transfer, everyday ? type : purpose, trimmed);
      return { ...line, id: (ids.current[index] ??= line.id) };
    });
    const reviewed = orderSchema.parse(lines);
    setOrder(reviewed);
    onReview?.(reviewed);
  }

  function back(idsTaken: boolean) {
    if (idsTaken) ids.current = [];
    setOrder(undefined);
  }

  if (order) return <OrderReview step order={order} asking={purpose === "request"} onBack={back} onDone={onDone} />;
  return (
    <Form onSubmit={review}>
      {accounts.length > 1 && (
        <Select
          label={t("form.account")}
          value={ownAccount.id}
          onChange={(id) => chooseAccount(own, id)}
          options={accounts.map(({ id, label, balanceMinutes }) => ({
            value: id,
            label: `${label} (${showAmount(balanceMinutes)})`,
          }))}
        />
      )}
      <TransferFields
        rows={rows}
        onChange={setRows}
        ownAccountId={ownAccount.id}
        otherLabel={otherFixed ? undefined : t(outgoing ? "columns.to" : "columns.from")}
        several={outgoing && !otherFixed}
      />
      <LimitWarning account={ownState} changeMinutes={outgoing ? -totalMinutes : totalMinutes} />
      <TextArea
        label={t("columns.description")}
        hint={t("form.private")}
        rows={2}
        maxLength={limits.paymentDescriptionChars}
        value={content.text}
        onChange={(event) => setContent({ ...content, text: event.target.value })}
      />
      <div className="grid gap-5 sm:grid-cols-2">
        {everyday && (
          <Select
            label={t("columns.type")}
            value={type}
            onChange={setType}
            options={everydayTypes.map((value) => ({ value, label: t(`types.${value}`) }))}
          />
        )}
        <TextField
          label={t("form.reference")}
          autoComplete="off"
          maxLength={limits.paymentReferenceChars}
          value={content.reference}
          onChange={(event) => setContent({ ...content, reference: event.target.value })}
        />
      </div>
      <SubmitButton>{t("form.review")}</SubmitButton>
    </Form>
  );
}
