import { useQuery } from "@tanstack/react-query";
import type { ComponentProps } from "react";
import { useTranslations } from "use-intl";
import { useTRPC } from "../session/session";
import { Page } from "../ui/page";
import { SubNavigation } from "../ui/tabs";
import { useActing } from "./use-acting";

/** One of the three sibling pages: payments, requests and organisations. */
export function MoneyPage({ children, ...page }: ComponentProps<typeof Page>) {
  const t = useTranslations("ledger.nav");
  const trpc = useTRPC();
  const { party } = useActing();
  const { data: count } = useQuery(trpc.requests.waiting.queryOptions({ actingFor: party }));
  const links = [
    { href: "/payments", label: t("statement") },
    { href: "/requests", label: count ? t("requestsWaiting", { count }) : t("requests") },
    { href: "/organisations", label: t("organisations") },
  ];
  return (
    <Page width="wide" {...page}>
      <SubNavigation label={t("label")} links={links} />
      {children}
    </Page>
  );
}
