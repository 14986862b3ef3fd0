import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import { signUp } from "@/client/auth/sign-up";
import type { Admission } from "@/protocol/auth/wire";
import type { CommunitySettings } from "@/protocol/community-settings";
import { limits } from "@/protocol/limits";
import { useConnection } from "../session/connection";
import { SubmitButton } from "../ui/form";
import { TextField } from "../ui/text-field";
import { AuthForm, type Entries } from "./auth-form";
import { CustodyField, EmailField, NewPasswordField } from "./fields";
import type { NewKeys } from "./recovery-key-sheet";

type SignUpFormProps = {
  policy: CommunitySettings["custody"];
  invited?: { name: string; email: string | null };
  admission?: (entries: Entries) => Admission;
  onDone: (keys: NewKeys) => void;
  /** Fields that come first. */
  children?: ReactNode;
};

export function SignUpForm({ policy, invited, admission, onDone, children }: SignUpFormProps) {
  const t = useTranslations("auth");
  const connection = useConnection();

  async function submit(entries: Entries) {
    const { name, email, newPassword: password, custody } = entries;
    onDone(await signUp(connection, { name, email, password, custody, ...admission?.(entries) }));
  }

  return (
    <AuthForm makesKey onSubmit={submit}>
      {children}
      <TextField
        name="name"
        label={t("fields.name")}
        hint={t("fields.nameHint")}
        defaultValue={invited?.name}
        autoComplete="name"
        maxLength={limits.nameChars}
        required
      />
      <EmailField defaultValue={invited?.email ?? undefined} />
      <NewPasswordField label={t("fields.password")} />
      <CustodyField policy={policy} />
      <SubmitButton>{t("signUp.submit")}</SubmitButton>
    </AuthForm>
  );
}
