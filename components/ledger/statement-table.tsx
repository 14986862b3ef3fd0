import { useTranslations } from "use-intl";
import type { StatementLine } from "@/client/ledger/payments";
import { showAmount } from "@/protocol/ledger/amount";
import { Badge } from "../ui/badge";
import { Table } from "../ui/table";
import { usePaymentColumns } from "./payment-columns";
import styles from "./statement-table.module.css";
import { PaymentText } from "./wording";

export function StatementTable({ lines }: { lines: StatementLine[] }) {
  const t = useTranslations("ledger");
  return (
    <div className={styles.statement}>
      <Table
        label={t("nav.payments")}
        rows={lines}
        rowKey={({ id }) => id}
        columns={[
          ...usePaymentColumns(),
          {
            header: t("columns.amount"),
            align: "end",
            cell: ({ changeMinutes }) => (
              <span dir="ltr" className={changeMinutes > 0 ? "font-semibold text-success" : "font-semibold"}>
                {changeMinutes > 0 && "+"}
                {showAmount(changeMinutes)}
              </span>
            ),
          },
          {
            header: t("columns.description"),
            cell: (line) => (
              <>
                {line.type !== "work" && <Badge>{t(`types.${line.type}`)}</Badge>}{" "}
                {line.correctionId && <Badge tone="warning">{t("undone")}</Badge>} <PaymentText payment={line} />
              </>
            ),
          },
          {
            header: t("columns.balance"),
            align: "end",
            cell: ({ balanceMinutes }) => <span className="text-muted">{showAmount(balanceMinutes)}</span>,
          },
        ]}
      />
    </div>
  );
}
