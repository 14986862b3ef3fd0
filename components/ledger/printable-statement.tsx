import { Printer } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { PaperStatement } from "@/client/ledger/export";
import { showAmount } from "@/protocol/ledger/amount";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { Facts } from "../ui/card";
import { useDateText } from "../ui/date-time";
import { Page } from "../ui/page";
import { useBackToClose } from "../ui/use-back-to-close";
import type { AppliedFilters } from "./statement-filters";
import { StatementTable } from "./statement-table";
import { useWording } from "./wording";

type PrintableProps = {
  label: string;
  statement: PaperStatement;
  filters: AppliedFilters | undefined;
  onClose: () => void;
};

/** Every matching line, oldest first, laid out for paper. */
export function PrintableStatement({ label, statement, filters, onClose }: PrintableProps) {
  const t = useTranslations("ledger.print");
  const filterName = useTranslations("ledger.filters");
  const { community } = useSession();
  const dateText = useDateText();
  const { timeZone, heading, type: typeName } = useWording();
  const [madeAt] = useState(() => new Date());
  useBackToClose(() => {
    onClose();
    return true;
  });

  const { lines, openingMinutes, closingMinutes } = statement;
  const { since, before, type, leastMinutes, mostMinutes } = filters?.query ?? {};
  const other = filters?.typed.other;
  const narrowing = [
    other && { label: filterName("other"), value: <bdi>{other.label}</bdi> },
    type && { label: heading("type"), value: typeName(type) },
    leastMinutes && { label: filterName("least"), value: showAmount(leastMinutes) },
    mostMinutes && { label: filterName("most"), value: showAmount(mostMinutes) },
  ].flatMap((fact) => fact || []);
  const sum = (sign: number) =>
    showAmount(lines.reduce((total, line) => total + Math.max(sign * line.changeMinutes, 0), 0));
  const end = before ? new Date(Date.parse(before) - 1) : undefined;
  const first = new Date(since ?? lines[0]?.paidAt ?? Math.min(+madeAt, +(end ?? madeAt)));
  const period = {
    first: dateText(first, "date"),
    last: dateText(end ?? new Date(Math.max(+madeAt, +first)), "date"),
  };

  return (
    <Page
      title={t("title", { name: label })}
      description={t("made", { community: community.name, at: dateText(madeAt), timeZone })}
      width="wide"
    >
      <Actions className="print:hidden">
        <Button variant="primary" icon={Printer} autoFocus onClick={() => print()}>
          {t("print")}
        </Button>
        <Button onClick={onClose}>{t("close")}</Button>
      </Actions>
      <Facts
        facts={[
          { label: t("period"), value: t(narrowing.length === 0 ? "between" : "betweenFiltered", period) },
          ...narrowing,
          { label: t("opening"), value: showAmount(openingMinutes) },
          { label: t("received"), value: sum(1) },
          { label: t("given"), value: sum(-1) },
          { label: t("closing"), value: showAmount(closingMinutes) },
        ]}
      />
      <div className="print:text-sm">
        <StatementTable lines={lines} />
      </div>
    </Page>
  );
}
