"use client";

import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { type ReactNode, useState } from "react";
import { useTranslations } from "use-intl";
import { communitySettingsSchema, MB } from "@/protocol/community-settings";
import { parseAmount, showAmount } from "@/protocol/ledger/amount";
import { limits } from "@/protocol/limits";
import { useTRPC } from "../session/session";
import { Section } from "../ui/card";
import { Form, formText, SubmitButton } from "../ui/form";
import { FormProblem } from "../ui/form-problem";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { RadioGroup } from "../ui/radio-group";
import { Select } from "../ui/select";
import { TextField } from "../ui/text-field";
import { timeZoneOptions } from "../ui/time-zone-options";
import { type CommunityValues, useCommunityChanges } from "./use-community-changes";
import { useSaveSettings } from "./use-save-settings";

const { shape } = communitySettingsSchema;
const pair = "grid grid-cols-1 items-start gap-4 sm:grid-cols-2";
const link = (href: string) => (text: ReactNode) => (
  <Link href={href} className="link">
    {text}
  </Link>
);

function CommunityForm({ saved: loaded }: { saved: CommunityValues }) {
  const t = useTranslations("admin.community");
  const save = useSaveSettings();
  const describe = useCommunityChanges();
  // Compared with what the form began with, so that another admin's change meanwhile is not taken back.
  const [saved] = useState(loaded);
  const [timeZone, setTimeZone] = useState(saved.timeZone);
  const [signUp, setSignUp] = useState(saved.signUp);
  const [custody, setCustody] = useState(saved.custody);

  function submit(data: FormData) {
    const number = (name: keyof CommunityValues) => Number(formText(data, name));
    function minutes(name: "floorMinutes" | "ceilingMinutes", text: string) {
      const parsed = parseAmount(text, { allowZero: true });
      if (parsed.kind !== "minutes")
        throw new FormProblem(t("amountProblem", { most: showAmount(limits.amountMinutes) }), name);
      return parsed.minutes;
    }
    const wanted = {
      name: formText(data, "name").trim(),
      timeZone,
      signUp,
      custody,
      // A floor is never above zero, so it means the same with or without its sign.
      floorMinutes: 0 - minutes("floorMinutes", formText(data, "floorMinutes").replace(/^\s*[-−]/, "")),
      ceilingMinutes: minutes("ceilingMinutes", formText(data, "ceilingMinutes")),
      rotationAgeDays: number("rotationAgeDays"),
      largestFileBytes: Math.round(number("largestFileBytes") * MB),
      fileQuotaBytes: Math.round(number("fileQuotaBytes") * MB),
      auditRetentionDays: number("auditRetentionDays"),
    };
    return save(describe(saved, wanted));
  }

  const field = (name: keyof CommunityValues) => ({ name, label: t(`labels.${name}`), required: true });
  const amountField = (name: "floorMinutes" | "ceilingMinutes") => (
    <TextField {...field(name)} hint={t(`hints.${name}`)} defaultValue={showAmount(saved[name])} autoComplete="off" />
  );
  const daysField = (name: "rotationAgeDays" | "auditRetentionDays") => (
    <TextField
      {...field(name)}
      hint={t(`hints.${name}`)}
      type="number"
      min={shape[name].minValue ?? undefined}
      max={shape[name].maxValue ?? undefined}
      defaultValue={saved[name]}
    />
  );
  const sizeField = (name: "largestFileBytes" | "fileQuotaBytes") => {
    const most = Math.floor((shape[name].maxValue ?? Number.MAX_SAFE_INTEGER) / MB);
    return (
      <TextField
        {...field(name)}
        hint={t(`hints.${name}`, { most })}
        type="number"
        step="any"
        min={1 / MB}
        max={most}
        defaultValue={saved[name] / MB}
      />
    );
  };

  return (
    <Form onSubmit={submit} className="max-w-3xl">
      <Section title={t("sections.general")}>
        <div className={pair}>
          <TextField {...field("name")} maxLength={limits.nameChars} defaultValue={saved.name} />
          <Select
            {...field("timeZone")}
            value={timeZone}
            onChange={setTimeZone}
            options={timeZoneOptions(saved.timeZone)}
          />
        </div>
        <RadioGroup
          label={t("labels.signUp")}
          value={signUp}
          onChange={setSignUp}
          options={shape.signUp.options.map((value) => ({
            value,
            label: t(`signUp.${value}.label`),
            hint: t(`signUp.${value}.hint`),
          }))}
        />
        <p className="text-sm text-muted">{t.rich("mail", { link: link("/admin/mail") })}</p>
      </Section>
      <Section title={t("sections.limits")} description={t.rich("limits", { link: link("/admin/accounts") })}>
        <div className={pair}>
          {amountField("floorMinutes")}
          {amountField("ceilingMinutes")}
        </div>
      </Section>
      <Section title={t("sections.keys")} description={t.rich("keys", { link: link("/admin/encryption") })}>
        <RadioGroup
          label={t("labels.custody")}
          hint={t("hints.custody")}
          value={custody}
          onChange={setCustody}
          options={shape.custody.options.map((value) => ({
            value,
            label: t(`custody.${value}.label`),
            hint: t(`custody.${value}.hint`),
          }))}
        />
        <div className={pair}>{daysField("rotationAgeDays")}</div>
      </Section>
      <Section title={t("sections.storage")}>
        <div className={pair}>
          {sizeField("largestFileBytes")}
          {sizeField("fileQuotaBytes")}
          {daysField("auditRetentionDays")}
        </div>
      </Section>
      <SubmitButton>{t("review")}</SubmitButton>
    </Form>
  );
}

export function CommunityScreen() {
  const t = useTranslations("admin.community");
  const query = useQuery(useTRPC().community.settings.queryOptions(undefined, { gcTime: 0 }));
  return (
    <SubPage title={t("title")} description={t("description")}>
      <QueryState query={query}>{({ name, settings }) => <CommunityForm saved={{ name, ...settings }} />}</QueryState>
    </SubPage>
  );
}
