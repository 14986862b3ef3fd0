"use client";

import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { ArrowLeftRight, ChartColumn, Download, ListFilter, Printer } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { ExportProgress, PaperStatement } from "@/client/ledger/export";
import type { StatementQuery } from "@/client/ledger/payments";
import type { PartyId } from "@/protocol/party";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { lazyPart } from "../ui/lazy";
import { Menu } from "../ui/menu";
import { LoadMore, QueryState } from "../ui/query-state";
import { saveFile } from "../ui/save-file";
import { Select } from "../ui/select";
import { BalanceCard } from "./balance-card";
import { InterruptedOrders } from "./interrupted-orders";
import { MoneyPage } from "./money-page";
import { PrintableStatement } from "./printable-statement";
import { type AppliedFilters, StatementFilters } from "./statement-filters";
import { statementQuery } from "./statement-query";
import { StatementTable } from "./statement-table";
import { useActing } from "./use-acting";
import { useExport } from "./use-export";
import { useWording } from "./wording";

const StatementCharts = lazyPart(() => import("./statement-charts").then((module) => module.StatementCharts), {
  ahead: false,
});

function Statement({ party }: { party: PartyId }) {
  const t = useTranslations("ledger");
  const session = useSession();
  const wording = useWording();
  const { accountsOf, accountIdOf, chooseAccount } = useActing();
  const accounts = accountsOf(party);
  const accountId = accountIdOf(party);
  const exporting = useExport();
  const [filters, setFilters] = useState<AppliedFilters>();
  const [filtering, setFiltering] = useState(false);
  const [charting, setCharting] = useState(false);
  const [printable, setPrintable] = useState<PaperStatement>();

  const wanted: StatementQuery = { actingFor: party, accountId, ...filters?.query };
  const query = useInfiniteQuery({ ...statementQuery(session, wanted), placeholderData: keepPreviousData });
  const account = query.data?.pages[0]?.account;
  const lines = query.data?.pages.flatMap((page) => page.payments) ?? [];

  async function exportAs(form: "csv" | "paper", progress: ExportProgress) {
    const { readPaperStatement, readWholeStatement, statementCsv } = await import("@/client/ledger/export");
    if (form === "paper") return setPrintable(await readPaperStatement(session, wanted, progress));
    saveFile(t("export.statementFile"), statementCsv(await readWholeStatement(session, wanted, progress), wording));
  }

  function toggleFilters() {
    setFiltering(!filtering);
    setFilters(undefined);
  }

  if (printable) {
    const close = () => setPrintable(undefined);
    return <PrintableStatement label={account?.label ?? ""} statement={printable} filters={filters} onClose={close} />;
  }
  return (
    <MoneyPage title={t("nav.payments")}>
      <InterruptedOrders />
      {accounts.length > 1 && (
        <Select
          label={t("form.account")}
          className="max-w-sm"
          value={accountId}
          onChange={(id) => chooseAccount(party, id)}
          options={accounts.map(({ id, label }) => ({ value: id, label: label ?? "" }))}
        />
      )}
      {account?.id === accountId && <BalanceCard account={account} />}
      <Actions className="print:hidden">
        <Button size="sm" icon={ListFilter} aria-expanded={filtering} onClick={toggleFilters}>
          {t("statement.filter")}
        </Button>
        <Button size="sm" icon={ChartColumn} aria-expanded={charting} onClick={() => setCharting(!charting)}>
          {t("statement.charts")}
        </Button>
        <Menu
          label={t("nav.statement")}
          size="sm"
          items={[
            {
              label: t("export.csv"),
              icon: Download,
              onSelect: () => void exporting.run((progress) => exportAs("csv", progress)),
            },
            {
              label: t("export.paper"),
              icon: Printer,
              onSelect: () => void exporting.run((progress) => exportAs("paper", progress)),
            },
          ]}
        >
          {t("export.menu")}
        </Menu>
      </Actions>
      {exporting.progress}
      {filtering && <StatementFilters accountId={accountId} applied={filters} onApply={setFilters} />}
      {charting && <StatementCharts account={{ id: accountId, party }} />}
      <QueryState query={query}>
        {() =>
          lines.length > 0 ? (
            <StatementTable lines={lines} />
          ) : (
            <EmptyState icon={ArrowLeftRight} title={t(filters ? "statement.noMatches" : "statement.empty")}>
              {t(filters ? "statement.noMatchesBody" : "statement.emptyBody")}
            </EmptyState>
          )
        }
      </QueryState>
      <LoadMore query={query} />
    </MoneyPage>
  );
}

export function StatementScreen() {
  const { party } = useActing();
  return <Statement key={party} party={party} />;
}
