import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { SearchX } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Session } from "@/client/session";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { showAmount } from "@/protocol/ledger/amount";
import { limits } from "@/protocol/limits";
import { ADMINS } from "@/protocol/party";
import { remembered } from "../session/remembered";
import { useTRPC } from "../session/session";
import { Badge } from "../ui/badge";
import { Dialog } from "../ui/dialog";
import { EmptyState } from "../ui/empty-state";
import { Menu } from "../ui/menu";
import { LoadMore, QueryState } from "../ui/query-state";
import { Table } from "../ui/table";
import { SearchField } from "../ui/text-field";
import { useDebounced } from "../ui/use-debounced";
import { LimitsDialog } from "./limits-dialog";
import type { Payee } from "./payee";
import { TransferFlow } from "./transfer-flow";

type Account = Awaited<ReturnType<Session["api"]["accounts"]["list"]["query"]>>["accounts"][number];
type Task = { name: "limits" | "issue" | "withdrawal"; account: Account };

const asPayee = ({ id, party, label }: Account): Payee => ({ id, party, label: label ?? "" });

const useSearch = remembered({ text: "" });

export function AdminAccounts({ onShowPayments }: { onShowPayments: (account: Payee) => void }) {
  const t = useTranslations("ledger.admin");
  const [{ text }, setSearch] = useSearch();
  const [task, setTask] = useState<Task>();
  const search = useDebounced(text.trim());
  const query = useInfiniteQuery(
    useTRPC().accounts.list.infiniteQueryOptions(
      { query: search },
      { initialCursor: 0, getNextPageParam: (page) => page.nextCursor, placeholderData: keepPreviousData },
    ),
  );
  const accounts = query.data?.pages.flatMap((page) => page.accounts) ?? [];
  const close = () => setTask(undefined);

  const limitColumn = (side: "floor" | "ceiling") => ({
    header: t(side),
    align: "end" as const,
    cell(account: Account) {
      const minutes = account[`${side}Minutes`];
      if (minutes === null) return <span className="text-muted">{t("none")}</span>;
      const own = account.ownLimits[`${side}Minutes`] !== null;
      return own ? (
        t("ownLimit", { limit: showAmount(minutes) })
      ) : (
        <span className="text-muted">{showAmount(minutes)}</span>
      );
    },
  });

  function actions(account: Account) {
    const limited = account.id !== COMMUNITY_ACCOUNT_ID;
    const start = (name: Task["name"]) => ({ label: t(name), onSelect: () => setTask({ name, account }) });
    const items = [
      { label: t("showPayments"), onSelect: () => onShowPayments(asPayee(account)) },
      limited && start("limits"),
      limited && account.usable && start("issue"),
      limited && account.usable && start("withdrawal"),
    ];
    return <Menu label={t("actionsFor", { name: account.label ?? "" })} size="sm" items={items} />;
  }

  const table = (
    <Table
      label={t("accounts")}
      rows={accounts}
      rowKey={({ id }) => id}
      columns={[
        {
          header: t("account"),
          cell: ({ id, label, usable }) => (
            <>
              <bdi className="font-medium">{label}</bdi>{" "}
              {id === COMMUNITY_ACCOUNT_ID && <Badge tone="accent">{t("community")}</Badge>}
              {!usable && <Badge>{t("deactivated")}</Badge>}
            </>
          ),
        },
        { header: t("balance"), align: "end", cell: ({ balanceMinutes }) => showAmount(balanceMinutes) },
        limitColumn("floor"),
        limitColumn("ceiling"),
        { header: t("actions"), hideHeader: true, align: "end", cell: actions },
      ]}
    />
  );
  return (
    <>
      <SearchField
        label={t("search")}
        maxLength={limits.searchQueryChars}
        value={text}
        onChange={(event) => setSearch({ text: event.target.value })}
      />
      <QueryState query={query}>
        {() => (accounts.length > 0 ? table : <EmptyState icon={SearchX} title={t("noAccounts")} />)}
      </QueryState>
      <LoadMore query={query} />
      {task?.name === "limits" && <LimitsDialog account={task.account} onClose={close} />}
      {task && task.name !== "limits" && (
        <Dialog
          open
          onClose={close}
          title={t(task.name)}
          description={t(`${task.name}About`, { name: task.account.label ?? "" })}
        >
          <TransferFlow purpose={task.name} own={ADMINS} other={asPayee(task.account)} otherFixed onDone={close} />
        </Dialog>
      )}
    </>
  );
}
