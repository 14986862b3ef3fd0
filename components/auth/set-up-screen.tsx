"use client";

import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Connection } from "@/client/connection";
import { isAppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { useConnection } from "../session/connection";
import { defineQuery } from "../session/define-query";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { TextField } from "../ui/text-field";
import { useFragment } from "../ui/use-fragment";
import { type NewKeys, RecoveryKeyPage } from "./recovery-key-sheet";
import { SignUpForm } from "./sign-up-form";
import { askOnce } from "./visitor";
import { WayOut } from "./way-out";

function falseIfInvalid(error: unknown): false {
  if (isAppError(error, "link_invalid", "invalid_input")) return false;
  throw error;
}

const linkQuery = defineQuery(async ({ api }: Connection, token: string) => ({
  ...(await api.auth.door.query()),
  valid: token !== "" && (await api.auth.checkSetUpLink.mutate({ token }).then(() => true, falseIfInvalid)),
}));

export function SetUpScreen() {
  const t = useTranslations("auth");
  const connection = useConnection();
  const token = useFragment();
  const link = useQuery({ ...linkQuery(connection, token), ...askOnce });
  const [keys, setKeys] = useState<NewKeys>();
  if (keys) return <RecoveryKeyPage {...keys} />;

  return (
    <Page title={t("setUp.title")}>
      <QueryState query={link}>
        {({ setUp, valid, custody }) => {
          if (setUp) {
            return (
              <WayOut href="/sign-in" question={t("setUp.done")}>
                {t("signIn.title")}
              </WayOut>
            );
          }
          if (!valid) return <Notice tone="warning">{t("setUp.needsLink")}</Notice>;
          return (
            <SignUpForm
              policy={custody}
              admission={({ communityName }) => ({ setUp: { token, communityName } })}
              onDone={setKeys}
            >
              <p className="text-muted">{t("setUp.description")}</p>
              <TextField
                name="communityName"
                label={t("setUp.community")}
                hint={t("setUp.communityHint")}
                maxLength={limits.nameChars}
                required
              />
            </SignUpForm>
          );
        }}
      </QueryState>
    </Page>
  );
}
