"use client";

import { useTranslations } from "use-intl";
import { Actions, Button, LinkButton } from "../ui/button";
import { Page } from "../ui/page";
import { Solo } from "../ui/solo";

export function NotFound() {
  const t = useTranslations("shell.notFound");
  return (
    <Solo>
      <Page title={t("title")} description={t("body")}>
        <LinkButton href="/chat" variant="primary" className="self-start">
          {t("home")}
        </LinkButton>
      </Page>
    </Solo>
  );
}

export function Crashed() {
  const t = useTranslations();
  const requestId = document.documentElement.dataset.requestId;
  return (
    <Page title={t("shell.crashed.title")} description={t("shell.crashed.body")}>
      <Actions>
        <Button variant="primary" onClick={() => location.reload()}>
          {t("common.reload")}
        </Button>
      </Actions>
      {requestId && <p className="text-sm text-muted">{t("common.requestId", { id: requestId })}</p>}
    </Page>
  );
}

export function CrashedOutsideShell() {
  return (
    <Solo>
      <Crashed />
    </Solo>
  );
}
