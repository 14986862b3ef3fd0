"use client";

import { useQuery } from "@tanstack/react-query";
import { useParams, useRouter } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Organisation } from "@/client/organisations/organisations";
import { team } from "@/protocol/party";
import { KeyNotices } from "../keyrings/key-notices";
import { useRefreshLedger } from "../ledger/ledger-keys";
import { useActing } from "../ledger/use-acting";
import { useSession, useTRPC } from "../session/session";
import { Actions, Button } from "../ui/button";
import { ConfirmDialog } from "../ui/dialog";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { AccountsSection } from "./accounts-section";
import { DetailsDialog } from "./details-dialog";
import { RosterSection } from "./roster-section";

function OrganisationDetails({ organisation }: { organisation: Organisation }) {
  const t = useTranslations("organisations");
  const { organisations } = useSession().api;
  const router = useRouter();
  const refresh = useRefreshLedger();
  const { actFor } = useActing();
  const [task, setTask] = useState<"edit" | "close">();
  const { id, about, closed, ownRole } = organisation;
  const keepsMoney = ownRole === "manager" || ownRole === "treasurer";
  const endTask = () => setTask(undefined);

  async function showStatement() {
    await refresh();
    actFor(team(id));
    router.push("/payments");
  }

  return (
    <>
      {closed && <Notice>{t("closedNotice")}</Notice>}
      {about && <p className="user-text">{about}</p>}
      {keepsMoney && !organisation.unmanaged && <KeyNotices subject={team(id)} />}
      {keepsMoney && (
        <Actions>
          <Button variant="primary" onClick={() => void showStatement()}>
            {t("statement")}
          </Button>
          {ownRole === "manager" && !closed && <Button onClick={() => setTask("edit")}>{t("edit")}</Button>}
        </Actions>
      )}
      {!closed && <AccountsSection organisation={organisation} />}
      <RosterSection organisation={organisation} />
      {ownRole === "manager" && !closed && (
        <Button variant="danger" size="sm" className="self-start" onClick={() => setTask("close")}>
          {t("close")}
        </Button>
      )}
      {task === "edit" && (
        <DetailsDialog
          title={t("edit")}
          confirmLabel={t("accounts.save")}
          initial={organisation}
          onSave={(details) => organisations.update.mutate({ id, ...details }).then(refresh)}
          onClose={endTask}
        />
      )}
      <ConfirmDialog
        open={task === "close"}
        danger
        title={t("close")}
        confirmLabel={t("close")}
        onConfirm={() => organisations.close.mutate({ id }).then(refresh)}
        onClose={endTask}
      >
        {t("closeBody")}
      </ConfirmDialog>
    </>
  );
}

export function OrganisationScreen() {
  const t = useTranslations("organisations");
  const { id } = useParams<{ id: string }>();
  const query = useQuery(useTRPC().organisations.get.queryOptions({ id }));
  return (
    <Page title={query.data?.name ?? t("one")} back={{ href: "/organisations", label: t("title") }}>
      <QueryState query={query}>{(organisation) => <OrganisationDetails organisation={organisation} />}</QueryState>
    </Page>
  );
}
