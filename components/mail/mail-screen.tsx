"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "use-intl";
import type { MailServerInput } from "@/protocol/mail/server";
import { LockedNotice } from "../at-rest/locked-notice";
import { useSession, useTRPC } from "../session/session";
import { Section } from "../ui/card";
import { Notice } from "../ui/notice";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { useToast } from "../ui/toast";
import { MailStatus } from "./mail-status";
import { ServerForm } from "./server-form";

export function MailScreen() {
  const t = useTranslations("mailSettings");
  const { api } = useSession();
  const toast = useToast();
  const settings = useQuery(useTRPC().mail.settings.queryOptions());

  async function save(server: MailServerInput) {
    await api.mail.save.mutate(server);
    await settings.refetch();
    toast(t("saved"));
  }

  return (
    <SubPage title={t("title")} description={t("description")}>
      <QueryState query={settings}>
        {({ locked, server, waiting, lastFailure }) =>
          locked ? (
            <LockedNotice />
          ) : (
            <>
              {server ? (
                <MailStatus waiting={waiting} lastFailure={lastFailure} onTurnedOff={settings.refetch} />
              ) : (
                <Notice>{t("off")}</Notice>
              )}
              <Section title={t("server")} description={t("serverHint")}>
                <ServerForm key={server ? "on" : "off"} saved={server} onSave={save} />
              </Section>
            </>
          )
        }
      </QueryState>
    </SubPage>
  );
}
