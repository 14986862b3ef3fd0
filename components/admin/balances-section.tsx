import { useFormatter, useTranslations } from "use-intl";
import type { Statistics } from "@/client/admin/statistics";
import { showAmount } from "@/protocol/ledger/amount";
import { sumOf } from "@/protocol/sum-of";
import { Card, Section } from "../ui/card";
import { Table } from "../ui/table";

export function BalancesSection({ balances: { owners, bands } }: Pick<Statistics, "balances">) {
  const t = useTranslations("admin.statistics.balances");
  const { number } = useFormatter();
  const sum = (key: "accounts" | "creditMinutes" | "debitMinutes") => sumOf(owners, (row) => row[key]);
  const total = {
    owner: "all" as const,
    accounts: sum("accounts"),
    creditMinutes: sum("creditMinutes"),
    debitMinutes: sum("debitMinutes"),
  };
  const most = Math.max(1, ...bands.map(({ count }) => count));

  function bandName({ fromMinutes, belowMinutes }: (typeof bands)[number]) {
    if (fromMinutes === null) return t("below", { amount: showAmount(belowMinutes ?? 0) });
    if (belowMinutes === null) return t("above", { amount: showAmount(fromMinutes) });
    const [from, to] = [showAmount(fromMinutes), showAmount(belowMinutes - 1)];
    return from === to ? from : t("between", { from, to });
  }

  return (
    <Section plain title={t("title")} description={t("description")}>
      <Table
        label={t("title")}
        rows={[...owners, total]}
        rowKey={({ owner }) => owner}
        columns={[
          { header: t("owner"), cell: ({ owner }) => t(`owners.${owner}`) },
          { header: t("accounts"), align: "end", cell: ({ accounts }) => number(accounts) },
          { header: t("credit"), align: "end", cell: ({ creditMinutes }) => showAmount(creditMinutes) },
          { header: t("debit"), align: "end", cell: ({ debitMinutes }) => showAmount(debitMinutes) },
          { header: t("net"), align: "end", cell: (row) => showAmount(row.creditMinutes + row.debitMinutes) },
        ]}
      />
      <Card>
        <figure className="flex flex-col gap-3">
          <figcaption className="font-medium">{t("spread")}</figcaption>
          <dl className="grid grid-cols-[auto_1fr] items-center gap-x-3 gap-y-2 text-sm tabular-nums">
            {bands.map((band) => (
              <div key={band.fromMinutes} className="contents">
                <dt className="text-end text-muted">{bandName(band)}</dt>
                <dd className="flex items-center gap-2">
                  <span className="h-4 rounded-sm bg-accent" style={{ width: `${(band.count / most) * 80}%` }} />
                  {number(band.count)}
                </dd>
              </div>
            ))}
          </dl>
        </figure>
      </Card>
    </Section>
  );
}
