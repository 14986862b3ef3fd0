"use client";

import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import { useSession } from "../session/session";
import { Page, PageFrame } from "../ui/page";
import { SubNavigation } from "../ui/tabs";

const settingsPages = ["general", "profile", "account", "security", "chat", "data"] as const;
const adminPages = ["members", "accounts", "community", "encryption", "statistics", "import", "audit", "mail"] as const;

/** The first page of an area stands at the area's own address. */
function linksTo<Name extends string>(area: string, names: readonly Name[], label: (name: Name) => string) {
  return names.map((name, index) => ({ href: index === 0 ? area : `${area}/${name}`, label: label(name) }));
}

export function SettingsArea({ children }: { children: ReactNode }) {
  const t = useTranslations("settings");
  return (
    <PageFrame title={t("title")}>
      <SubNavigation label={t("sections")} links={linksTo("/settings", settingsPages, (name) => t(`links.${name}`))} />
      {children}
    </PageFrame>
  );
}

export function AdminArea({ children }: { children: ReactNode }) {
  const t = useTranslations("adminArea");
  const { member } = useSession();
  if (member.role !== "admin") return <Page title={t("refused.title")} description={t("refused.body")} />;
  return (
    <PageFrame title={t("title")} width="wide">
      <SubNavigation label={t("sections")} links={linksTo("/admin", adminPages, (name) => t(`links.${name}`))} />
      {children}
    </PageFrame>
  );
}
