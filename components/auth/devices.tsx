import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "use-intl";
import { describeAgent } from "@/client/device/agent";
import { useSession, useTRPC } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Badge } from "../ui/badge";
import { Actions } from "../ui/button";
import { Section } from "../ui/card";
import { useDateText } from "../ui/date-time";
import { QueryState } from "../ui/query-state";
import { useAccountChange } from "./account-queries";
import { WayOut } from "./way-out";

export function Devices() {
  const t = useTranslations("auth.devices");
  const { api } = useSession();
  const dateText = useDateText();
  const change = useAccountChange();
  const query = useQuery(useTRPC().auth.devices.queryOptions());

  function nameOf(agent: string | null) {
    const { browser, system } = describeAgent(agent ?? "");
    return browser && system ? t("name", { browser, system }) : (browser ?? system ?? t("unknown"));
  }

  return (
    <Section title={t("title")} description={t("description")}>
      <QueryState query={query}>
        {(devices) => (
          <>
            <ul className="divide-y">
              {devices.map(({ id, current, agent, address, createdAt, lastSeenAt }) => (
                <li key={id} className="flex flex-wrap items-center gap-x-4 gap-y-2 py-3 first:pt-0 last:pb-0">
                  <div id={id} className="min-w-0 grow basis-48">
                    <p className="font-medium">{nameOf(agent)}</p>
                    <p className="text-sm text-muted">{t("lastSeen", { time: dateText(lastSeenAt, "dateTime") })}</p>
                    <p className="text-sm text-muted wrap-anywhere">
                      {!address.locked && address.value
                        ? t("signedInFrom", { date: dateText(createdAt, "date"), address: address.value })
                        : t("signedIn", { date: dateText(createdAt, "date") })}
                    </p>
                  </div>
                  {current ? (
                    <Badge tone="accent">{t("current")}</Badge>
                  ) : (
                    <ActionButton
                      size="sm"
                      aria-describedby={id}
                      onAction={() => change(api.auth.signOutDevice.mutate({ id }))}
                    >
                      {t("signOut")}
                    </ActionButton>
                  )}
                </li>
              ))}
            </ul>
            {devices.length > 2 && (
              <Actions>
                <ActionButton onAction={() => change(api.auth.signOutOtherDevices.mutate())}>
                  {t("signOutOthers")}
                </ActionButton>
              </Actions>
            )}
          </>
        )}
      </QueryState>
      <WayOut href="/settings/security#keys" question={t("stolen")}>
        {t("replaceKeys")}
      </WayOut>
    </Section>
  );
}
