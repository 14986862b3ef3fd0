"use client";

import { useTranslations } from "use-intl";
import { changeEmail, changePassword } from "@/client/auth/account";
import { useSession } from "../session/session";
import { Actions } from "../ui/button";
import { Section } from "../ui/card";
import { Checkbox } from "../ui/checkbox";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { useAccount } from "./account-queries";
import { Devices } from "./devices";
import { CurrentPasswordField, EmailField, NewPasswordField } from "./fields";
import { FormButton } from "./form-button";

export function AccountScreen() {
  const t = useTranslations("auth.account");
  const session = useSession();
  const account = useAccount();
  return (
    <SubPage title={t("title")}>
      <Section title={t("email")} description={t("emailDescription")}>
        <QueryState query={account}>
          {({ email }) => <p className="font-medium wrap-anywhere">{email.locked ? t("emailLocked") : email.value}</p>}
        </QueryState>
        <Actions>
          <FormButton
            label={t("changeEmail")}
            description={t("changeEmailDescription")}
            done={t("emailChanged")}
            onSubmit={(entries) => changeEmail(session, entries)}
          >
            <EmailField label={t("newEmail")} />
            <CurrentPasswordField />
          </FormButton>
        </Actions>
      </Section>
      <Section title={t("password")} description={t("passwordDescription")}>
        <Actions>
          <FormButton
            label={t("changePassword")}
            done={t("passwordChanged")}
            onSubmit={(entries) => changePassword(session, entries)}
          >
            <CurrentPasswordField label={t("currentPassword")} />
            <NewPasswordField />
            <Checkbox name="signOutOthers" label={t("signOutOthers")} />
          </FormButton>
        </Actions>
      </Section>
      <Devices />
    </SubPage>
  );
}
