import { Plus, X } from "lucide-react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { Button } from "../ui/button";
import { AmountField } from "./amount-field";
import { type Payee, PayeePicker } from "./payee";

/** One of the people to pay or ask, and the amount as typed. */
export type Row = { key: number; other: Payee | null; amount: string };

type TransferFieldsProps = {
  rows: Row[];
  onChange: (rows: Row[]) => void;
  ownAccountId: string;
  /** Without it, the other side is settled already and only the amount is asked. */
  otherLabel?: string;
  several: boolean;
};

export function TransferFields({ rows, onChange, ownAccountId, otherLabel, several }: TransferFieldsProps) {
  const t = useTranslations("ledger.form");
  const update = (row: Row, change: Partial<Row>) =>
    onChange(rows.map((one) => (one === row ? { ...row, ...change } : one)));
  const numbered = (label: string, index: number) =>
    index === 0 ? label : t("numbered", { label, number: index + 1 });

  function addRow() {
    const last = rows.at(-1);
    onChange([...rows, { key: (last?.key ?? 0) + 1, other: null, amount: last?.amount ?? "" }]);
  }

  return (
    <>
      {rows.map((row, index) => (
        <div key={row.key} className={index === 0 ? "flex flex-col gap-5" : "flex flex-col gap-5 border-t pt-5"}>
          {otherLabel && (
            <PayeePicker
              label={numbered(otherLabel, index)}
              name={row.other ? undefined : `other-${row.key}`}
              value={row.other}
              onChange={(other) => update(row, { other })}
              exclude={[ownAccountId, ...rows.flatMap((one) => (one !== row && one.other ? one.other.id : []))]}
            />
          )}
          <AmountField
            label={numbered(t("amount"), index)}
            name={`amount-${row.key}`}
            value={row.amount}
            onChange={(amount) => update(row, { amount })}
          />
          {index > 0 && (
            <Button
              size="sm"
              icon={X}
              className="self-start"
              onClick={() => onChange(rows.filter((one) => one !== row))}
            >
              {t("removePerson", { number: index + 1 })}
            </Button>
          )}
        </div>
      ))}
      {several && rows.length < limits.paymentsPerBatch && (
        <Button size="sm" variant="ghost" icon={Plus} className="-ms-3 -mt-2 self-start text-accent" onClick={addRow}>
          {t("addPerson")}
        </Button>
      )}
    </>
  );
}
