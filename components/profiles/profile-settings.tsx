"use client";

import { useQuery } from "@tanstack/react-query";
import type { inferRouterOutputs } from "@trpc/server";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import type { AppRouter } from "@/server/router";
import { useRefreshSession, useSession, useTRPC } from "../session/session";
import { LinkButton } from "../ui/button";
import { Section } from "../ui/card";
import { Checkbox } from "../ui/checkbox";
import { Form, formText, SubmitButton } from "../ui/form";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { TextArea, TextField } from "../ui/text-field";
import { useToast } from "../ui/toast";
import { ProfileNote } from "./profile-note";

type OwnProfile = inferRouterOutputs<AppRouter>["profiles"]["own"];

export function ProfileSettings() {
  const t = useTranslations();
  const { member } = useSession();
  // The forms take their first values from this, so it must never come from a cache.
  const query = useQuery(useTRPC().profiles.own.queryOptions(undefined, { gcTime: 0 }));
  const view = (
    <LinkButton href={`/members/${member.id}`} size="sm">
      {t("profiles.view")}
    </LinkButton>
  );
  return (
    <SubPage title={t("settings.links.profile")} actions={view}>
      <QueryState query={query}>
        {(profile) => (
          <>
            <PublicPart profile={profile} />
            <ContactPart contact={profile.contact} />
            <ProfileNote memberId={member.id} />
          </>
        )}
      </QueryState>
    </SubPage>
  );
}

function PublicPart({ profile }: { profile: OwnProfile }) {
  const t = useTranslations("profiles");
  const { api, member } = useSession();
  const refreshSession = useRefreshSession();
  const toast = useToast();

  async function save(data: FormData) {
    const name = formText(data, "name").trim();
    await api.profiles.save.mutate({ name, about: formText(data, "about"), skills: formText(data, "skills") });
    toast(t("saved"));
    if (name !== member.name) await refreshSession();
  }

  return (
    <Section title={t("publicPart")} description={t("publicHint")}>
      <Form onSubmit={save}>
        <TextField
          label={t("name")}
          name="name"
          required
          autoComplete="name"
          maxLength={limits.nameChars}
          defaultValue={profile.name}
        />
        <TextArea label={t("about")} name="about" maxLength={limits.aboutChars} defaultValue={profile.about} />
        <TextField
          label={t("skills")}
          hint={t("skillsHint")}
          name="skills"
          maxLength={limits.skillsChars}
          defaultValue={profile.skills}
        />
        <SubmitButton>{t("save")}</SubmitButton>
      </Form>
    </Section>
  );
}

function ContactPart({ contact }: { contact: OwnProfile["contact"] }) {
  const t = useTranslations("profiles.contact");
  const { api } = useSession();
  const toast = useToast();
  if (contact.locked) return <Section title={t("title")} description={t("locked")} />;
  const { email, phone, address, ...shown } = contact.value;

  async function save(data: FormData) {
    await api.profiles.saveContact.mutate({
      phone: formText(data, "phone"),
      address: formText(data, "address"),
      showEmail: data.has("showEmail"),
      showPhone: data.has("showPhone"),
      showAddress: data.has("showAddress"),
    });
    toast(t("saved"));
  }

  return (
    <Section title={t("title")} description={t("hint")}>
      <Form onSubmit={save}>
        <TextField
          label={t("phone")}
          name="phone"
          type="tel"
          autoComplete="tel"
          maxLength={limits.phoneChars}
          defaultValue={phone}
        />
        <TextArea
          label={t("address")}
          name="address"
          rows={2}
          autoComplete="street-address"
          maxLength={limits.addressChars}
          defaultValue={address}
        />
        <div className="flex flex-col gap-3">
          {(["showEmail", "showPhone", "showAddress"] as const).map((name) => (
            <Checkbox
              key={name}
              name={name}
              label={t(name)}
              hint={name === "showEmail" && email}
              defaultChecked={shown[name]}
            />
          ))}
        </div>
        <SubmitButton>{t("save")}</SubmitButton>
      </Form>
    </Section>
  );
}
