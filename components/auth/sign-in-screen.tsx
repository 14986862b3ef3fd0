"use client";

import { useTranslations } from "use-intl";
import { signIn } from "@/client/auth/sign-in";
import { useConnection } from "../session/connection";
import { useEnterSession } from "../session/navigation";
import { SubmitButton } from "../ui/form";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { AuthForm, CodeFieldIfAsked, type Entries } from "./auth-form";
import { DeletedNotice } from "./deleted-notice";
import { CurrentPasswordField, EmailField } from "./fields";
import { useDoor } from "./visitor";
import { WayOut } from "./way-out";

export function SignInScreen() {
  const t = useTranslations();
  const connection = useConnection();
  const enter = useEnterSession();
  const door = useDoor().data;

  async function submit({ email, password, code }: Entries) {
    enter(await signIn(connection, { email, password, code }), new URLSearchParams(location.search).get("next"));
  }

  return (
    <Page title={t("auth.signIn.title")} description={<bdi>{door?.name ?? "\u00a0"}</bdi>}>
      <DeletedNotice />
      <AuthForm onSubmit={submit}>
        <EmailField />
        <CurrentPasswordField />
        <CodeFieldIfAsked />
        <SubmitButton>{t("auth.signIn.submit")}</SubmitButton>
      </AuthForm>
      <div className="flex flex-col gap-2">
        <WayOut href="/recover">{t("auth.signIn.forgot")}</WayOut>
        <WayOut href="/sign-up" question={t("auth.signIn.new")}>
          {t("auth.signIn.join")}
        </WayOut>
      </div>
      {door?.setUp === false && <Notice>{t("errors.not_set_up")}</Notice>}
      {door?.demo && <Notice>{t("auth.signIn.demo")}</Notice>}
    </Page>
  );
}
