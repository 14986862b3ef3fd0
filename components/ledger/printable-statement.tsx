import { Printer } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { StatementLine } from "@/client/ledger/payments";
import { showAmount } from "@/protocol/ledger/amount";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { Facts } from "../ui/card";
import { useDateText } from "../ui/date-time";
import { Page } from "../ui/page";
import type { Filters } from "./statement-filters";
import { StatementTable } from "./statement-table";
import { useWording } from "./wording";

type PrintableProps = { label: string; lines: StatementLine[]; filters: Filters | undefined; onClose: () => void };

/** Every matching line, oldest first, laid out for paper. */
export function PrintableStatement({ label, lines, filters = {}, onClose }: PrintableProps) {
  const t = useTranslations("ledger.print");
  const { community } = useSession();
  const dateText = useDateText();
  const { timeZone } = useWording();
  const [madeAt] = useState(() => new Date());
  const { since, before, ...narrowing } = filters;
  // With lines left out, the balances at either end would not follow from the sums between them.
  const complete = Object.values(narrowing).every((value) => value === undefined);
  const [first, last] = [lines[0], lines.at(-1)];
  const sum = (sign: number) =>
    showAmount(lines.reduce((total, line) => total + Math.max(sign * line.changeMinutes, 0), 0));
  const period = {
    first: dateText(since ?? first?.paidAt ?? madeAt, "date"),
    last: dateText(before ? new Date(Date.parse(before) - 1) : madeAt, "date"),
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
          { label: t("period"), value: t(complete ? "between" : "betweenFiltered", period) },
          complete && !!first && { label: t("opening"), value: showAmount(first.balanceMinutes - first.changeMinutes) },
          { label: t("received"), value: sum(1) },
          { label: t("given"), value: sum(-1) },
          complete && !!last && { label: t("closing"), value: showAmount(last.balanceMinutes) },
        ]}
      />
      <div className="print:text-sm">
        <StatementTable lines={lines} />
      </div>
    </Page>
  );
}
