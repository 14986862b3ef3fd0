import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "use-intl";
import { readMonths } from "@/client/ledger/months";
import type { AccountRef } from "@/protocol/ledger/account";
import { showAmount } from "@/protocol/ledger/amount";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { Card } from "../ui/card";
import { Chart } from "../ui/chart";
import { useDateText } from "../ui/date-time";
import { QueryState } from "../ui/query-state";
import { useWording } from "./wording";

const monthsQuery = defineQuery(readMonths, { refreshedWith: "payments" });

export function StatementCharts({ account }: { account: AccountRef }) {
  const t = useTranslations("ledger.charts");
  const session = useSession();
  const dateText = useDateText();
  const { timeZone } = useWording();
  const query = useQuery(monthsQuery(session, { id: account.id, party: account.party }, timeZone));
  return (
    <QueryState query={query}>
      {(months) => {
        const axes = { labels: months.map(({ start }) => dateText(start, "month")), formatValue: showAmount, unit: 60 };
        const series = (name: "balance" | "received" | "given") => ({
          name: t(name),
          values: months.map((month) => month[`${name}Minutes`]),
        });
        return (
          <div className="grid gap-5 xl:grid-cols-2">
            <Card>
              <Chart kind="line" title={t("balanceTitle")} series={[series("balance")]} {...axes} />
            </Card>
            <Card>
              <Chart kind="bar" title={t("flowTitle")} series={[series("received"), series("given")]} {...axes} />
            </Card>
          </div>
        );
      }}
    </QueryState>
  );
}
