"use client";

import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { inspectResetLink, resetWithCustody, resetWithNothing } from "@/client/auth/recovery";
import { useConnection } from "../session/connection";
import { defineQuery } from "../session/define-query";
import { useEnterSession } from "../session/navigation";
import { Button } from "../ui/button";
import { Checkbox } from "../ui/checkbox";
import { SubmitButton } from "../ui/form";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { useFragment } from "../ui/use-fragment";
import { AuthForm, CodeField, type Entries } from "./auth-form";
import { CustodyField, NewPasswordField } from "./fields";
import { type NewKeys, RecoveryKeyPage } from "./recovery-key-sheet";
import { ResetRequest } from "./reset-request";
import { askOnce, useDoor } from "./visitor";
import { WayOut } from "./way-out";

const linkQuery = defineQuery(inspectResetLink);

export function ResetScreen() {
  const t = useTranslations("auth");
  const token = useFragment();
  const door = useDoor();
  const [keys, setKeys] = useState<NewKeys>();
  if (keys) return <RecoveryKeyPage {...keys} />;

  return (
    <Page
      title={t("reset.title")}
      description={!token && t("reset.description")}
      back={{ href: "/sign-in", label: t("signIn.title") }}
    >
      {token ? (
        <ResetByLink key={token} token={token} onNewKeys={setKeys} />
      ) : (
        <QueryState query={door}>{({ mail }) => <ResetRequest mail={mail} />}</QueryState>
      )}
      <WayOut href="/recover" question={t("reset.haveKey")}>
        {t("reset.useKey")}
      </WayOut>
    </Page>
  );
}

function ResetByLink({ token, onNewKeys }: { token: string; onNewKeys: (keys: NewKeys) => void }) {
  const t = useTranslations("auth.reset");
  const connection = useConnection();
  const enter = useEnterSession();
  const door = useDoor();
  const link = useQuery({ ...linkQuery(connection, token), ...askOnce });
  const [afresh, setAfresh] = useState(false);

  async function restore({ newPassword: password, code }: Entries) {
    enter(await resetWithCustody(connection, { token, password, code }));
  }

  async function startAfresh({ newPassword: password, code, custody }: Entries) {
    onNewKeys(await resetWithNothing(connection, { token, password, code, custody }));
  }

  return (
    <QueryState query={link}>
      {({ name, custody, secondFactor }) =>
        custody === "assisted" && !afresh ? (
          <AuthForm key="restore" onSubmit={restore}>
            <p>{t("assisted", { name })}</p>
            <NewPasswordField />
            {secondFactor && <CodeField />}
            <SubmitButton
              secondary={
                <Button variant="ghost" onClick={() => setAfresh(true)}>
                  {t("afreshInstead")}
                </Button>
              }
            >
              {t("restore")}
            </SubmitButton>
          </AuthForm>
        ) : (
          <QueryState query={door}>
            {({ custody: policy }) => (
              <AuthForm makesKey onSubmit={startAfresh}>
                <Notice tone="warning" title={t("lossTitle")}>
                  {t("loss")}
                </Notice>
                <p>{t("kept", { name })}</p>
                <NewPasswordField />
                {secondFactor && <CodeField />}
                <CustodyField policy={policy} />
                <Checkbox label={t("understood")} required />
                <SubmitButton variant="danger">{t("afresh")}</SubmitButton>
              </AuthForm>
            )}
          </QueryState>
        )
      }
    </QueryState>
  );
}
