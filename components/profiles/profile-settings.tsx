"use client";

import { useQuery } from "@tanstack/react-query";
import type { inferRouterOutputs } from "@trpc/server";
import { useRef, useState } from "react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import type { AppRouter } from "@/server/router";
import { useRefreshSession, useSession, useTRPC } from "../session/session";
import { LinkButton } from "../ui/button";
import { Section } from "../ui/card";
import { Checkbox } from "../ui/checkbox";
import { Form, SubmitButton } from "../ui/form";
import { FormProblem } from "../ui/form-problem";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { TextArea, TextField } from "../ui/text-field";
import { useToast } from "../ui/toast";
import { ProfileNote } from "./profile-note";

type OwnProfile = inferRouterOutputs<AppRouter>["profiles"]["own"];
type Contact = Extract<OwnProfile["contact"], { locked: false }>["value"];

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
            <ProfileForms profile={profile} />
            <ProfileNote memberId={member.id} />
          </>
        )}
      </QueryState>
    </SubPage>
  );
}

const ticks = ["showEmail", "showPhone", "showAddress"] as const;

/** Two forms with one draft: either button saves whatever has changed in both. */
function ProfileForms({ profile: { contact: stored, ...storedPublic } }: { profile: OwnProfile }) {
  const t = useTranslations("profiles");
  const { api, member } = useSession();
  const refreshSession = useRefreshSession();
  const toast = useToast();
  const [publicPart, setPublicPart] = useState(storedPublic);
  const [changedContact, setContact] = useState<Contact>();
  const contact = stored.locked ? undefined : (changedContact ?? stored.value);
  const saved = useRef<{ publicPart: typeof publicPart; contact?: Contact }>({ publicPart });

  async function save(pressed: "publicPart" | "contact") {
    // First, so that a detail which was just hidden is hidden even if the name is refused.
    if (contact && (pressed === "contact" || changedContact !== saved.current.contact)) {
      const { phone, address, showEmail, showPhone, showAddress } = contact;
      await api.profiles.saveContact.mutate({ phone, address, showEmail, showPhone, showAddress });
      saved.current.contact = changedContact;
    }
    if (pressed === "publicPart" || publicPart !== saved.current.publicPart) {
      // Reached from the other form, which does not check this one's fields.
      if (publicPart.name.trim() === "") throw new FormProblem(t("nameNeeded"));
      await api.profiles.save.mutate(publicPart);
      saved.current.publicPart = publicPart;
    }
    toast(t(pressed === "contact" ? "contact.saved" : "saved"));
    if (publicPart.name.trim() !== member.name) await refreshSession();
  }

  return (
    <>
      <Section title={t("publicPart")} description={t("publicHint")}>
        <Form onSubmit={() => save("publicPart")}>
          <PublicFields values={publicPart} onChange={setPublicPart} />
          <SubmitButton>{t("save")}</SubmitButton>
        </Form>
      </Section>
      <Section title={t("contact.title")} description={t(contact ? "contact.hint" : "contact.locked")}>
        {contact && (
          <Form onSubmit={() => save("contact")}>
            <ContactFields values={contact} onChange={setContact} />
            <SubmitButton>{t("contact.save")}</SubmitButton>
          </Form>
        )}
      </Section>
    </>
  );
}

type FieldsProps<Values> = { values: Values; onChange: (values: Values) => void };

const textProps = <Name extends string, Values extends Record<Name, string>>(
  name: Name,
  { values, onChange }: FieldsProps<Values>,
) => ({
  name,
  value: values[name],
  onChange: ({ target }: { target: { value: string } }) => onChange({ ...values, [name]: target.value }),
});

function PublicFields(props: FieldsProps<Omit<OwnProfile, "contact">>) {
  const t = useTranslations("profiles");
  return (
    <>
      <TextField
        label={t("name")}
        required
        autoComplete="name"
        maxLength={limits.nameChars}
        {...textProps("name", props)}
      />
      <TextArea label={t("about")} maxLength={limits.aboutChars} {...textProps("about", props)} />
      <TextField
        label={t("skills")}
        hint={t("skillsHint")}
        maxLength={limits.skillsChars}
        {...textProps("skills", props)}
      />
    </>
  );
}

function ContactFields(props: FieldsProps<Contact>) {
  const t = useTranslations("profiles.contact");
  const { values, onChange } = props;
  return (
    <>
      <TextField
        label={t("phone")}
        type="tel"
        autoComplete="tel"
        maxLength={limits.phoneChars}
        {...textProps("phone", props)}
      />
      <TextArea
        label={t("address")}
        rows={2}
        autoComplete="street-address"
        maxLength={limits.addressChars}
        {...textProps("address", props)}
      />
      <div className="flex flex-col gap-3">
        {ticks.map((name) => (
          <Checkbox
            key={name}
            name={name}
            label={t(name)}
            hint={name === "showEmail" && values.email}
            checked={values[name]}
            onChange={(checked) => onChange({ ...values, [name]: checked })}
          />
        ))}
      </div>
    </>
  );
}
