import { useState } from "react";
import { useTranslations } from "use-intl";
import type { StatementQuery } from "@/client/ledger/payments";
import { dayStart } from "@/protocol/calendar";
import { type PaymentType, paymentTypes } from "@/protocol/ledger/payment";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import { Card } from "../ui/card";
import { Form, formText, SubmitButton } from "../ui/form";
import { FormProblem } from "../ui/form-problem";
import { Select } from "../ui/select";
import { TextField } from "../ui/text-field";
import { AmountField, useAmountReader } from "./amount-field";
import { findPastPayee, type Payee, PayeePicker } from "./payee";
import { useWording } from "./wording";

type Filters = Pick<StatementQuery, "since" | "before" | "otherAccountId" | "type" | "leastMinutes" | "mostMinutes">;

type Typed = { first: string; last: string; other: Payee | null; type: PaymentType | ""; least: string; most: string };
const nothing: Typed = { first: "", last: "", other: null, type: "", least: "", most: "" };

/** What the statement is asked for, and the form as it stood, so that the form can show it again. */
export type AppliedFilters = { query: Filters; typed: Typed };

type FiltersProps = { accountId: string; applied?: AppliedFilters; onApply: (filters?: AppliedFilters) => void };

export function StatementFilters({ accountId, applied, onApply }: FiltersProps) {
  const t = useTranslations("ledger.filters");
  const session = useSession();
  const wording = useWording();
  const readAmount = useAmountReader();
  const [typed, setTyped] = useState(applied?.typed ?? nothing);
  const [timesCleared, setTimesCleared] = useState(0);
  const set = (change: Partial<Typed>) => setTyped({ ...typed, ...change });

  async function otherIn(name: string): Promise<Payee | null> {
    if (typed.other || name.trim() === "") return typed.other;
    const other = await findPastPayee(session, name, accountId);
    if (!other) throw new FormProblem(t("choose"), "other");
    setTyped((now) => ({ ...now, other }));
    return other;
  }

  async function apply(data: FormData) {
    const { first, last, type, least, most } = typed;
    if (first && last && last < first) throw new FormProblem(t("backwards"), "last");
    const other = await otherIn(formText(data, "other"));
    const query = {
      since: first ? dayStart(first, wording.timeZone).toISOString() : undefined,
      before: last ? dayStart(last, wording.timeZone, 1).toISOString() : undefined,
      otherAccountId: other?.id,
      type: type || undefined,
      leastMinutes: least ? readAmount(least, "least") : undefined,
      mostMinutes: most ? readAmount(most, "most") : undefined,
    };
    onApply({ query, typed: { ...typed, other } });
  }

  function clear() {
    setTyped(nothing);
    setTimesCleared(timesCleared + 1);
    onApply();
  }

  const day = (name: "first" | "last") => (
    <TextField
      type="date"
      label={t(name)}
      name={name}
      min="1970-01-01"
      max="2999-12-31"
      value={typed[name]}
      onChange={(event) => set({ [name]: event.target.value })}
    />
  );
  const types = paymentTypes.map((value) => ({ value, label: wording.type(value) }));
  return (
    <Card>
      <Form onSubmit={apply}>
        <div className="grid gap-4 sm:grid-cols-2">
          {day("first")}
          {day("last")}
          <PayeePicker
            key={timesCleared}
            withPast
            name="other"
            label={t("other")}
            value={typed.other}
            onChange={(other) => set({ other })}
            exclude={[accountId]}
          />
          <Select<Typed["type"]>
            label={wording.heading("type")}
            value={typed.type}
            onChange={(type) => set({ type })}
            options={[{ value: "", label: t("anyType") }, ...types]}
          />
          <AmountField label={t("least")} name="least" value={typed.least} onChange={(least) => set({ least })} />
          <AmountField label={t("most")} name="most" value={typed.most} onChange={(most) => set({ most })} />
        </div>
        <SubmitButton secondary={<Button onClick={clear}>{t("clear")}</Button>}>{t("apply")}</SubmitButton>
      </Form>
    </Card>
  );
}
