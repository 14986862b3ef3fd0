import { useQuery } from "@tanstack/react-query";
import type { ComponentProps } from "react";
import { useTranslations } from "use-intl";
import { useSession } from "../session/session";
import { Page } from "../ui/page";
import { SubNavigation } from "../ui/tabs";
import { ledgerKey } from "./ledger-keys";
import { useActing } from "./use-acting";

/** One of the three sibling pages: payments, requests and organisations. */
export function MoneyPage({ children, ...page }: ComponentProps<typeof Page>) {
  const t = useTranslations("ledger.nav");
  const { api } = useSession();
  const { party } = useActing();
  const { data: count } = useQuery({
    queryKey: [...ledgerKey, "waiting", party],
    queryFn: () => api.requests.waiting.query({ actingFor: party }),
  });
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
