"use client";

import { useQuery } from "@tanstack/react-query";
import type { inferRouterOutputs } from "@trpc/server";
import { Clock, MessageCircle, Pencil } from "lucide-react";
import { useParams } from "next/navigation";
import { useTranslations } from "use-intl";
import { payLink } from "@/protocol/ledger/pay-link";
import { splitSkills } from "@/protocol/profiles/profile";
import type { AppRouter } from "@/server/router";
import { PostList } from "../board/post-list";
import { SafetyNumber } from "../keyrings/safety-number";
import { useSession, useTRPC } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Badge } from "../ui/badge";
import { Actions, LinkButton } from "../ui/button";
import { Card, Facts, Section } from "../ui/card";
import { useDateText } from "../ui/date-time";
import { Page } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { MemberBadges } from "./member-badges";
import { ProfileNote } from "./profile-note";

type Profile = inferRouterOutputs<AppRouter>["profiles"]["get"];

export function MemberScreen() {
  const t = useTranslations("profiles");
  const { id } = useParams<{ id: string }>();
  const { member: viewer } = useSession();
  const query = useQuery(useTRPC().profiles.get.queryOptions({ memberId: id }));
  const own = id === viewer.id;

  return (
    <Page title={query.data?.name ?? t("member")} back={{ href: "/members", label: t("title") }}>
      <QueryState query={query}>
        {(profile) => (
          <>
            <Introduction profile={profile} own={own} />
            <Contact contact={profile.contact} />
            <Section plain title={t("posts")}>
              <PostList filter={{ authorId: id }} empty={<p className="text-muted">{t("noPosts")}</p>} />
            </Section>
            {(own || viewer.role === "admin") && <ProfileNote memberId={id} />}
            {!own && profile.status === "active" && <SafetyNumber memberId={id} />}
          </>
        )}
      </QueryState>
    </Page>
  );
}

function Introduction({ profile, own }: { profile: Profile; own: boolean }) {
  const t = useTranslations("profiles");
  const dateText = useDateText();
  const skills = splitSkills(profile.skills);
  return (
    <Card className="flex flex-col gap-4">
      <div className="flex items-center gap-4">
        <Avatar id={profile.id} name={profile.name} size="lg" />
        <div className="flex min-w-0 flex-col gap-1">
          <MemberBadges role={profile.role} invited={profile.status === "invited"} />
          <p className="text-muted">{t("since", { date: dateText(profile.joinedAt, "month") })}</p>
        </div>
      </div>
      {profile.about ? (
        <p className="user-text">{profile.about}</p>
      ) : (
        own && <p className="text-muted">{t("introduceYourself")}</p>
      )}
      {skills.length > 0 && (
        <ul aria-label={t("skills")} className="flex flex-wrap gap-1.5">
          {skills.map((skill) => (
            <li key={skill} className="user-text min-w-0">
              <Badge>
                <bdi>{skill}</bdi>
              </Badge>
            </li>
          ))}
        </ul>
      )}
      {own ? (
        <LinkButton href="/settings/profile" icon={Pencil} className="self-start">
          {t("edit")}
        </LinkButton>
      ) : (
        <Actions>
          <LinkButton href={`/chat/with/${profile.id}`} variant="primary" icon={MessageCircle}>
            {t("chat")}
          </LinkButton>
          <LinkButton href={payLink({ to: profile.id })} icon={Clock}>
            {t("pay")}
          </LinkButton>
        </Actions>
      )}
    </Card>
  );
}

function Contact({ contact }: { contact: Profile["contact"] }) {
  const t = useTranslations("profiles.contact");
  if (contact.locked) return <Section title={t("title")} description={t("locked")} />;
  const { email, phone, address } = contact.value;
  if (!email && !phone && !address) return null;
  const link = (href: string, text: string) => (
    <a href={href} className="link">
      {text}
    </a>
  );
  return (
    <Section title={t("title")}>
      <Facts
        facts={[
          email !== null && {
            label: t("email"),
            value: link(`mailto:${email.split("@").map(encodeURIComponent).join("@")}`, email),
          },
          phone !== null && { label: t("phone"), value: link(`tel:${phone.replace(/[^\d+]/g, "")}`, phone) },
          address !== null && { label: t("address"), value: <span className="user-text">{address}</span> },
        ]}
      />
    </Section>
  );
}
