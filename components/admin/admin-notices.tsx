"use client";

import { useQuery } from "@tanstack/react-query";
import { usePathname } from "next/navigation";
import { useTranslations } from "use-intl";
import type { Session } from "@/client/session";
import { signUpTopic } from "@/protocol/admin/members";
import { DAY_MS, MINUTE_MS } from "@/protocol/durations";
import { defineQuery } from "../session/define-query";
import { useSession, useTRPC } from "../session/session";
import { useLive } from "../session/use-live";
import { Button, LinkButton } from "../ui/button";
import { Notice } from "../ui/notice";
import { useReloadMembers } from "./admin-queries";
import { FirstSteps } from "./first-steps";

const checkEveryMs = MINUTE_MS;
const soleAdminRestMs = 30 * DAY_MS;

const dismissedQuery = defineQuery(async ({ store }: Session, key: string, restMs: number) => {
  const atMs = await store.get(key);
  return typeof atMs === "number" && Date.now() - atMs < restMs;
});

/** Whether the admin put a notice away on this device within the last `restMs`. */
function useDismissal(name: string, restMs = Infinity) {
  const session = useSession();
  const key = `admin/dismissed/${name}`;
  const { data, refetch } = useQuery(dismissedQuery(session, key, restMs));
  return { dismissed: data ?? true, dismiss: () => session.store.set(key, Date.now()).then(() => refetch()) };
}

export function AdminNotices() {
  const t = useTranslations("admin.notices");
  const pathname = usePathname();
  const { data } = useQuery(useTRPC().admin.attention.queryOptions(undefined, { refetchInterval: checkEveryMs }));
  const reload = useReloadMembers();
  useLive(signUpTopic, () => void reload());
  const guide = useDismissal("firstSteps");
  const urging = useDismissal("soleAdmin", soleAdminRestMs);
  if (!data) return null;

  const { awaitingApproval, failures, soleAdmin, firstSteps } = data;
  const onMembers = pathname === "/admin";
  // An open conversation on a phone has no room to spare, so what can wait keeps to the pages that an admin starts from.
  const atStart = onMembers || pathname === "/chat" || pathname === "/payments";
  const guiding = !guide.dismissed && Object.values(firstSteps).includes(false);
  const link = (href: string, label: string) => (
    <LinkButton size="sm" href={href}>
      {label}
    </LinkButton>
  );

  return (
    <>
      {failures.spiking && pathname !== "/admin/encryption" && (
        <Notice tone="warning" action={link("/admin/encryption#failures", t("spikeAction"))}>
          {t("spike", { count: failures.lastDay })}
        </Notice>
      )}
      {awaitingApproval > 0 && !pathname.startsWith("/chat/") && (
        <Notice action={link("/admin?view=awaitingApproval", t("awaitingAction"))}>
          {t("awaiting", { count: awaitingApproval })}
        </Notice>
      )}
      {guiding && <FirstSteps done={firstSteps} atStart={atStart} onDismiss={guide.dismiss} />}
      {soleAdmin && (onMembers || (atStart && !guiding && !urging.dismissed)) && (
        <Notice
          title={t("soleAdminTitle")}
          action={
            !onMembers && (
              <>
                {link("/admin", t("soleAdminAction"))}
                <Button size="sm" variant="ghost" onClick={urging.dismiss}>
                  {t("later")}
                </Button>
              </>
            )
          }
        >
          {t(onMembers ? "soleAdminHow" : "soleAdmin")}
        </Notice>
      )}
    </>
  );
}
