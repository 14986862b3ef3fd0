import { Plus } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Organisation } from "@/client/organisations/organisations";
import { showAmount } from "@/protocol/ledger/amount";
import { payLink } from "@/protocol/ledger/pay-link";
import { team } from "@/protocol/party";
import { useRefreshLedger } from "../ledger/ledger-keys";
import { useActing } from "../ledger/use-acting";
import { useSession } from "../session/session";
import { Button, LinkButton } from "../ui/button";
import { List, ListItem, Section } from "../ui/card";
import { ConfirmDialog } from "../ui/dialog";
import { Menu } from "../ui/menu";
import { DetailsDialog } from "./details-dialog";

type Task = { name: "open" | "rename" | "close"; accountId: string; accountName: string };

export function AccountsSection({ organisation: { id, accounts, ownRole } }: { organisation: Organisation }) {
  const t = useTranslations("organisations.accounts");
  const { organisations } = useSession().api;
  const refresh = useRefreshLedger();
  const states = useActing().accountsOf(team(id));
  const [task, setTask] = useState<Task>();
  const managing = ownRole === "manager";
  const close = () => setTask(undefined);

  const open = managing && (
    <Button
      size="sm"
      icon={Plus}
      onClick={() => setTask({ name: "open", accountId: crypto.randomUUID(), accountName: "" })}
    >
      {t("open")}
    </Button>
  );
  return (
    <Section plain title={t("title")} actions={open}>
      <List>
        {accounts.map((account) => {
          const accountName = account.name ?? t("main");
          const state = states.find((one) => one.id === account.id);
          const items = (["rename", "close"] as const).map((name) => ({
            label: t(name),
            onSelect: () => setTask({ name, accountId: account.id, accountName }),
          }));
          return (
            <ListItem key={account.id}>
              <bdi className="min-w-0 flex-1 font-medium wrap-anywhere">{accountName}</bdi>
              {state && <span className="font-semibold tabular-nums">{showAmount(state.balanceMinutes)}</span>}
              <LinkButton size="sm" href={payLink({ to: account.id })}>
                {t("payIn")}
              </LinkButton>
              {managing && account.id !== id && (
                <Menu label={t("actionsFor", { name: accountName })} size="sm" items={items} />
              )}
            </ListItem>
          );
        })}
      </List>
      {task && task.name !== "close" && (
        <DetailsDialog
          title={t(task.name)}
          confirmLabel={t("save")}
          initial={{ name: task.accountName }}
          onSave={({ name }) => organisations.saveAccount.mutate({ id, accountId: task.accountId, name }).then(refresh)}
          onClose={close}
        />
      )}
      {task?.name === "close" && (
        <ConfirmDialog
          open
          danger
          title={t("close")}
          confirmLabel={t("close")}
          onConfirm={() => organisations.closeAccount.mutate({ id, accountId: task.accountId }).then(refresh)}
          onClose={close}
        >
          {t("closeBody", { name: task.accountName })}
        </ConfirmDialog>
      )}
    </Section>
  );
}
