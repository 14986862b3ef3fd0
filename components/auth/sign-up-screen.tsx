"use client";

import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Connection } from "@/client/connection";
import { useConnection } from "../session/connection";
import { defineQuery } from "../session/define-query";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { useFragment } from "../ui/use-fragment";
import { type NewKeys, RecoveryKeyPage } from "./recovery-key-sheet";
import { SignUpForm } from "./sign-up-form";
import { askOnce, useDoor } from "./visitor";
import { WayOut } from "./way-out";

const invitationQuery = defineQuery(async ({ api }: Connection, token: string) =>
  token ? api.auth.describeInvitation.mutate({ token }) : null,
);

export function SignUpScreen() {
  const t = useTranslations();
  const connection = useConnection();
  const door = useDoor();
  const token = useFragment();
  const invitation = useQuery({ ...invitationQuery(connection, token), ...askOnce });
  const [keys, setKeys] = useState<NewKeys>();
  if (keys) return <RecoveryKeyPage {...keys} />;

  return (
    <Page title={door.data?.setUp ? t("auth.signUp.join", { community: door.data.name }) : t("auth.signUp.title")}>
      <QueryState query={door}>
        {({ setUp, signUp, custody }) => {
          if (!setUp) return <Notice>{t("errors.not_set_up")}</Notice>;
          if (token) {
            return (
              <QueryState query={invitation}>
                {(invited) =>
                  invited && (
                    <SignUpForm
                      policy={custody}
                      invited={invited}
                      admission={() => ({ invitation: token })}
                      onDone={setKeys}
                    />
                  )
                }
              </QueryState>
            );
          }
          if (signUp === "invitation") return <Notice>{t("errors.invitation_required")}</Notice>;
          return (
            <SignUpForm policy={custody} onDone={setKeys}>
              {signUp === "approval" && <Notice>{t("auth.signUp.approval")}</Notice>}
            </SignUpForm>
          );
        }}
      </QueryState>
      <WayOut href="/sign-in" question={t("auth.signUp.already")}>
        {t("auth.signIn.title")}
      </WayOut>
    </Page>
  );
}
