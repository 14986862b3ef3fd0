"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { ArrowLeftRight, Download } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { ExportProgress } from "@/client/ledger/export";
import { showAmount } from "@/protocol/ledger/amount";
import { useSession, useTRPC } from "../session/session";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { SubPage } from "../ui/page";
import { LoadMore, QueryState } from "../ui/query-state";
import { saveFile } from "../ui/save-file";
import { Table } from "../ui/table";
import { Tabs } from "../ui/tabs";
import { AdminAccounts } from "./admin-accounts";
import { type Payee, PayeePicker } from "./payee";
import { usePaymentColumns } from "./payment-columns";
import { useExport } from "./use-export";
import { useWording } from "./wording";

function AllPayments({ accountId }: { accountId?: string }) {
  const t = useTranslations("ledger");
  const trpc = useTRPC();
  const columns = usePaymentColumns();
  const query = useInfiniteQuery(
    trpc.payments.list.infiniteQueryOptions({ accountId }, { getNextPageParam: (page) => page.nextCursor }),
  );
  const payments = query.data?.pages.flatMap((page) => page.payments) ?? [];
  const table = (
    <Table
      label={t("nav.payments")}
      rows={payments}
      rowKey={({ id }) => id}
      columns={[
        ...columns,
        { header: t("columns.amount"), align: "end", cell: ({ amountMinutes }) => showAmount(amountMinutes) },
        {
          header: t("columns.type"),
          cell: ({ type, correctionId }) => (
            <>
              {t(`types.${type}`)} {correctionId && <Badge tone="warning">{t("undone")}</Badge>}
            </>
          ),
        },
      ]}
    />
  );
  const empty = <EmptyState icon={ArrowLeftRight} title={t("statement.empty")} />;
  return (
    <>
      <QueryState query={query}>{() => (payments.length > 0 ? table : empty)}</QueryState>
      <LoadMore query={query} />
    </>
  );
}

export function AdminLedgerScreen() {
  const t = useTranslations("ledger.admin");
  const session = useSession();
  const wording = useWording();
  const exporting = useExport();
  const [view, setView] = useState<"accounts" | "payments">("accounts");
  const [account, setAccount] = useState<Payee | null>(null);

  async function download(progress: ExportProgress) {
    const { ledgerCsv } = await import("@/client/ledger/export");
    saveFile(t("file"), await ledgerCsv(session, wording, progress));
  }

  function showPayments(chosen: Payee) {
    setAccount(chosen);
    setView("payments");
  }

  const exportButton = (
    <Button icon={Download} onClick={() => void exporting.run(download)}>
      {t("export")}
    </Button>
  );
  const views = (["accounts", "payments"] as const).map((value) => ({ value, label: t(`views.${value}`) }));
  return (
    <SubPage title={t("accounts")} description={t("about")} actions={exportButton}>
      {exporting.progress}
      <Tabs label={t("view")} options={views} value={view} onChange={setView} />
      {view === "accounts" ? (
        <AdminAccounts onShowPayments={showPayments} />
      ) : (
        <>
          <PayeePicker
            label={t("account")}
            hint={t("paymentsHint")}
            value={account}
            onChange={setAccount}
            exclude={[]}
            withPast
          />
          <AllPayments accountId={account?.id} />
        </>
      )}
    </SubPage>
  );
}
