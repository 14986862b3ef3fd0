"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "use-intl";
import { useTRPC } from "../session/session";
import { Section } from "../ui/card";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { HealthReport } from "./health-report";
import { PolicyForm } from "./policy-form";

export function EncryptionScreen() {
  const t = useTranslations("admin");
  const trpc = useTRPC();
  const health = useQuery(trpc.admin.health.queryOptions());
  const settings = useQuery(trpc.community.settings.queryOptions(undefined, { gcTime: 0 }));
  return (
    <SubPage title={t("health.title")} description={t("health.description")}>
      <QueryState query={health}>{(data) => <HealthReport health={data} />}</QueryState>
      <Section title={t("policy.title")} description={t("policy.description")}>
        <QueryState query={settings}>{(saved) => <PolicyForm saved={saved} />}</QueryState>
      </Section>
    </SubPage>
  );
}
