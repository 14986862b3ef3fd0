"use client";

import { useTranslations } from "use-intl";
import { Facts, Section } from "../ui/card";
import { Page } from "../ui/page";

const readers = ["messages", "payments", "privatePosts", "notes", "files", "board", "contact"] as const;
const ways = ["recoveryKey", "assisted", "nothing"] as const;

export function HelpScreen() {
  const t = useTranslations("help");
  return (
    <main>
      <Page title={t("title")} description={t("intro")} back={{ href: "/chat", label: t("back") }}>
        <Section title={t("hours.title")}>
          <p>{t("hours.body")}</p>
        </Section>
        <Section id="who-can-read" title={t("readers.title")} description={t("readers.intro")}>
          <Facts
            facts={readers.map((name) => ({ label: t(`readers.${name}.what`), value: t(`readers.${name}.who`) }))}
          />
          <p>{t("readers.plain")}</p>
        </Section>
        <Section title={t("server.title")}>
          <p>{t("server.sees")}</p>
          <p>{t("server.trust")}</p>
        </Section>
        <Section id="forgotten-password" title={t("password.title")} description={t("password.intro")}>
          <Facts
            facts={ways.map((name) => ({ label: t(`password.${name}.when`), value: t(`password.${name}.then`) }))}
          />
        </Section>
        {(["lostPhone", "newKeys", "concern", "install"] as const).map((name) => (
          <Section key={name} title={t(`${name}.title`)}>
            <p>{t(`${name}.body`)}</p>
          </Section>
        ))}
      </Page>
    </main>
  );
}
