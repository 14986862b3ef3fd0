"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import { HandCoins } from "lucide-react";
import { useParams } from "next/navigation";
import { useTranslations } from "use-intl";
import { listRequests } from "@/client/ledger/requests";
import { definePagedQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { LinkButton } from "../ui/button";
import { Section } from "../ui/card";
import { EmptyState } from "../ui/empty-state";
import { Page } from "../ui/page";
import { LoadMore, QueryState } from "../ui/query-state";
import { MoneyPage } from "./money-page";
import { RequestCard, RequestView } from "./request-card";
import { useActing } from "./use-acting";

const requestsQuery = definePagedQuery(listRequests, { refreshedWith: "requests" });

function RequestList({ open }: { open: boolean }) {
  const t = useTranslations("ledger.request");
  const session = useSession();
  const { party } = useActing();
  const query = useInfiniteQuery(requestsQuery(session, { actingFor: party, open }));
  const requests = query.data?.pages.flatMap((page) => page.requests) ?? [];
  if (!open && requests.length === 0 && !query.isError) return null;

  const list = (
    <Section plain title={t(open ? "waiting" : "earlier")}>
      <ul className="grid gap-3 lg:grid-cols-2">
        {requests.map((request) => (
          <li key={request.id} className="grid min-w-0">
            <RequestView request={request} ownParty={party} />
          </li>
        ))}
      </ul>
      <LoadMore query={query} />
    </Section>
  );
  const empty = (
    <EmptyState icon={HandCoins} title={t("empty")}>
      {t("emptyBody")}
    </EmptyState>
  );
  return <QueryState query={query}>{() => (requests.length > 0 ? list : empty)}</QueryState>;
}

export function RequestsScreen() {
  const t = useTranslations("ledger");
  const ask = (
    <LinkButton href="/requests/new" variant="primary" icon={HandCoins}>
      {t("request.title")}
    </LinkButton>
  );
  return (
    <MoneyPage title={t("nav.requests")} actions={ask}>
      <RequestList open />
      <RequestList open={false} />
    </MoneyPage>
  );
}

export function RequestScreen() {
  const t = useTranslations("ledger");
  return (
    <Page title={t("request.one")} back={{ href: "/requests", label: t("nav.requests") }} width="narrow">
      <RequestCard id={useParams<{ id: string }>().id} />
    </Page>
  );
}
