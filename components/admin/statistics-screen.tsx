"use client";

import { useQuery } from "@tanstack/react-query";
import { ChartColumn } from "lucide-react";
import { useState } from "react";
import { useFormatter, useTranslations } from "use-intl";
import { exchangedMinutes, type Month, type Statistics, totalsByType } from "@/client/admin/statistics";
import { showAmount } from "@/protocol/ledger/amount";
import { everydayTypes } from "@/protocol/ledger/payment";
import { sumOf } from "@/protocol/sum-of";
import { useTRPC } from "../session/session";
import { LinkButton } from "../ui/button";
import { Card, Section } from "../ui/card";
import { Chart } from "../ui/chart";
import { EmptyState } from "../ui/empty-state";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { Select } from "../ui/select";
import { Table } from "../ui/table";
import { BalancesSection } from "./balances-section";
import { Figures } from "./figures";

const yearOf = ({ month }: Month) => month.slice(0, 4);

function Report({ statistics: { months: all, members, balances, timeZone } }: { statistics: Statistics }) {
  const t = useTranslations("admin.statistics");
  const { number, dateTime } = useFormatter();
  const [period, setPeriod] = useState("recent");
  const years = [...new Set(all.filter(({ types }) => types.length > 0).map(yearOf))].reverse();
  const months =
    period === "recent" ? all.slice(-12) : all.filter((month) => period === "all" || yearOf(month) === period);
  const labels = months.map(({ month }) =>
    dateTime(new Date(month), { month: "short", year: "numeric", timeZone: "UTC" }),
  );
  const totals = totalsByType(months);
  const typeName = (type: Month["types"][number]["type"]) => t(`types.${type}`);

  if (years.length === 0) {
    return (
      <EmptyState
        icon={ChartColumn}
        title={t("empty.title")}
        action={<LinkButton href="/pay">{t("empty.action")}</LinkButton>}
      >
        {t("empty.body")}
      </EmptyState>
    );
  }
  return (
    <>
      <div className="max-w-xs">
        <Select
          label={t("period")}
          hint={t("zone", { timeZone })}
          value={period}
          onChange={setPeriod}
          options={[
            { value: "recent", label: t("recent") },
            ...years.map((year) => ({ value: year, label: year })),
            { value: "all", label: t("allTime") },
          ]}
        />
      </div>
      <Card className="flex flex-col gap-8">
        <Figures
          figures={[
            { label: t("exchanged"), value: showAmount(exchangedMinutes(months)) },
            { label: t("entries"), value: number(sumOf(totals, ({ count }) => count)) },
            { label: t("activeNow"), value: number(all.at(-1)?.activeMembers ?? 0) },
            { label: t("members"), value: number(members) },
          ]}
        />
        <Chart
          kind="bar"
          title={t("hoursChart")}
          labels={labels}
          series={everydayTypes.map((type) => ({
            name: typeName(type),
            values: months.map((month) => exchangedMinutes([month], [type])),
          }))}
          formatValue={showAmount}
          unit={60}
        />
        <Chart
          kind="line"
          title={t("activeChart")}
          labels={labels}
          series={[{ name: t("active"), values: months.map(({ activeMembers }) => activeMembers) }]}
          formatValue={(count) => number(count)}
        />
      </Card>
      {totals.length > 0 && (
        <Section plain title={t("byType")} description={t("byTypeHint")}>
          <Table
            label={t("byType")}
            rows={totals}
            rowKey={({ type }) => type}
            columns={[
              { header: t("type"), cell: ({ type }) => typeName(type) },
              { header: t("count"), align: "end", cell: ({ count }) => number(count) },
              { header: t("hours"), align: "end", cell: ({ minutes }) => showAmount(minutes) },
              { header: t("undone"), align: "end", cell: ({ undoneMinutes }) => showAmount(undoneMinutes) },
            ]}
          />
        </Section>
      )}
      <BalancesSection balances={balances} />
    </>
  );
}

export function StatisticsScreen() {
  const t = useTranslations("admin.statistics");
  const query = useQuery(useTRPC().admin.statistics.queryOptions());
  return (
    <SubPage title={t("title")} description={t("description")}>
      <QueryState query={query}>{(statistics) => <Report statistics={statistics} />}</QueryState>
    </SubPage>
  );
}
