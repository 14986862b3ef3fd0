"use client";

import { useState } from "react";
import { useTranslations } from "use-intl";
import {
  languageChosenIn,
  languageCookie,
  languageNames,
  languageOf,
  languages,
  negotiateLocale,
  type Language,
} from "@/messages/languages";
import { useSession } from "../session/session";
import { Card } from "../ui/card";
import { Form, SubmitButton } from "../ui/form";
import { SubPage } from "../ui/page";
import { Select } from "../ui/select";
import { timeZoneOptions } from "../ui/time-zone-options";

/** The longest that browsers keep a cookie. */
const cookieSeconds = 400 * 24 * 60 * 60;

export function GeneralSettings() {
  const t = useTranslations();
  const { api, member } = useSession();
  const [language, setLanguage] = useState<Language | "">(() => languageChosenIn(document.cookie) ?? "");
  const [timeZone, setTimeZone] = useState(member.timeZone ?? "");

  async function save() {
    const locale = languageOf(negotiateLocale(navigator.languages.join(","), language));
    await api.profiles.savePreferences.mutate({ locale, timeZone: timeZone || null });
    document.cookie = `${languageCookie}=${language}; path=/; samesite=lax; max-age=${language ? cookieSeconds : 0}`;
    // The text comes with the page.
    location.reload();
  }

  return (
    <SubPage title={t("settings.links.general")}>
      <Card>
        <Form onSubmit={save}>
          <Select
            label={t("settings.language")}
            hint={t("settings.languageHint")}
            value={language}
            onChange={setLanguage}
            options={[
              { value: "", label: t("settings.followBrowser") },
              ...languages.map((value) => ({ value, label: languageNames[value] })),
            ]}
          />
          <Select
            label={t("settings.timeZone")}
            hint={t("settings.timeZoneHint")}
            value={timeZone}
            onChange={setTimeZone}
            options={[{ value: "", label: t("settings.followDevice") }, ...timeZoneOptions(member.timeZone)]}
          />
          <SubmitButton>{t("common.save")}</SubmitButton>
        </Form>
      </Card>
    </SubPage>
  );
}
