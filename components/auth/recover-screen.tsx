"use client";

import { useTranslations } from "use-intl";
import { recover } from "@/client/auth/recovery";
import { useConnection } from "../session/connection";
import { useEnterSession } from "../session/navigation";
import { SubmitButton } from "../ui/form";
import { Page } from "../ui/page";
import { AuthForm, CodeFieldIfAsked, type Entries } from "./auth-form";
import { EmailField, NewPasswordField, RecoveryKeyField } from "./fields";
import { WayOut } from "./way-out";

export function RecoverScreen() {
  const t = useTranslations("auth");
  const connection = useConnection();
  const enter = useEnterSession();

  async function submit({ email, recoveryKey, newPassword: password, code }: Entries) {
    enter(await recover(connection, { email, recoveryKey, password, code }));
  }

  return (
    <Page
      title={t("recover.title")}
      description={t("recover.description")}
      back={{ href: "/sign-in", label: t("signIn.title") }}
    >
      <AuthForm onSubmit={submit}>
        <EmailField />
        <RecoveryKeyField />
        <NewPasswordField />
        <CodeFieldIfAsked />
        <SubmitButton>{t("recover.submit")}</SubmitButton>
      </AuthForm>
      <WayOut href="/reset" question={t("recover.noKey")}>
        {t("recover.getLink")}
      </WayOut>
    </Page>
  );
}
