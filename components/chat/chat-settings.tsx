"use client";

import { useQuery, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { defineQuery } from "../session/define-query";
import { useSession, useTRPC } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Section } from "../ui/card";
import { Switch } from "../ui/checkbox";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { useToast } from "../ui/toast";
import { useToastedAction } from "../ui/use-action";
import { canNotify, setNotifications, wantsNotifications } from "./notifications";
import { usePreferences } from "./use-preferences";

const notificationsQuery = defineQuery(wantsNotifications);

type Name = "readReceipts" | "typingIndicators" | "unreadMail";

function PreferenceSwitch({ name, stored, unavailable }: { name: Name; stored: boolean; unavailable?: string }) {
  const t = useTranslations("chat.settings");
  const { api } = useSession();
  const queryClient = useQueryClient();
  const queryKey = useTRPC().chat.preferences.queryKey();
  const [chosen, setChosen] = useState(stored);
  const { run, pending } = useToastedAction(async (on: boolean) => {
    setChosen(on);
    await api.chat.setPreferences.mutate({ [name]: on });
    await queryClient.invalidateQueries({ queryKey });
  });
  return (
    <Switch
      label={t(name)}
      hint={unavailable ?? t(`${name}Hint`)}
      disabled={unavailable !== undefined && !stored}
      checked={pending ? chosen : stored}
      onChange={run}
    />
  );
}

function NotificationSwitch() {
  const t = useTranslations("chat.settings");
  const session = useSession();
  const toast = useToast();
  const { data = false, refetch } = useQuery(notificationsQuery(session));
  const { run, pending } = useToastedAction(async (wanted: boolean) => {
    if ((await setNotifications(session, wanted)) !== wanted) toast(t("notificationsRefused"), { tone: "danger" });
    await refetch();
  });
  const [chosen, setChosen] = useState(false);
  return (
    <Switch
      label={t("notifications")}
      hint={t(canNotify() ? "notificationsHint" : "notificationsUnavailable")}
      disabled={!canNotify()}
      checked={pending ? chosen : data}
      onChange={(wanted) => {
        setChosen(wanted);
        void run(wanted);
      }}
    />
  );
}

export function ChatSettings() {
  const t = useTranslations("chat");
  const { api } = useSession();
  return (
    <SubPage title={t("settings.title")}>
      <QueryState query={usePreferences()}>
        {({ readReceipts, typingIndicators, unreadMail, mailAvailable, blocked }) => (
          <>
            <Section title={t("settings.privacy")}>
              <PreferenceSwitch name="readReceipts" stored={readReceipts} />
              <PreferenceSwitch name="typingIndicators" stored={typingIndicators} />
            </Section>
            <Section title={t("settings.alerts")}>
              <NotificationSwitch />
              <PreferenceSwitch
                name="unreadMail"
                stored={unreadMail}
                unavailable={mailAvailable ? undefined : t("settings.mailUnavailable")}
              />
            </Section>
            <Section title={t("settings.blocked")} description={t("settings.blockedHint")}>
              {blocked.length === 0 && <p className="text-muted">{t("settings.nobodyBlocked")}</p>}
              {blocked.map(({ id, name }) => (
                <div key={id} className="flex items-center justify-between gap-3">
                  <bdi className="min-w-0 wrap-anywhere">{name ?? t("formerMember")}</bdi>
                  <ActionButton size="sm" onAction={() => api.chat.setBlocked.mutate({ memberId: id, blocked: false })}>
                    {t("menu.unblock")}
                    <span className="sr-only"> {name}</span>
                  </ActionButton>
                </div>
              ))}
            </Section>
          </>
        )}
      </QueryState>
    </SubPage>
  );
}
