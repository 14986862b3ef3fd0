import { useTranslations } from "use-intl";
import type { CommunitySettings } from "@/protocol/community-settings";
import { limits } from "@/protocol/limits";
import { Checkbox } from "../ui/checkbox";
import { PasswordField, TextField } from "../ui/text-field";

export function EmailField({ label, defaultValue }: { label?: string; defaultValue?: string }) {
  const t = useTranslations("auth.fields");
  // Not type="email", which refuses or rewrites addresses that are not ASCII.
  return (
    <TextField
      name="email"
      label={label ?? t("email")}
      defaultValue={defaultValue}
      inputMode="email"
      autoComplete="username"
      autoCapitalize="none"
      spellCheck={false}
      required
    />
  );
}

export function CurrentPasswordField({ label }: { label?: string }) {
  const t = useTranslations("auth.fields");
  return <PasswordField name="password" label={label ?? t("password")} autoComplete="current-password" required />;
}

export function NewPasswordField({ label }: { label?: string }) {
  const t = useTranslations("auth.fields");
  const hint = t("newPasswordHint", { min: limits.shortestPasswordChars });
  return (
    <PasswordField
      name="newPassword"
      label={label ?? t("newPassword")}
      hint={hint}
      autoComplete="new-password"
      required
    />
  );
}

export function RecoveryKeyField() {
  const t = useTranslations("auth.fields");
  return (
    <TextField
      name="recoveryKey"
      label={t("recoveryKey")}
      hint={t("recoveryKeyHint")}
      autoComplete="off"
      autoCapitalize="characters"
      autoCorrect="off"
      spellCheck={false}
      required
    />
  );
}

/** Never ticked beforehand: even where the community requires it, the member says so themselves. */
export function CustodyField({ policy }: { policy: CommunitySettings["custody"] }) {
  const t = useTranslations("auth.custody");
  if (policy === "privateOnly") return null;
  const required = policy === "assistedRequired";
  return (
    <Checkbox
      name="assisted"
      label={t(required ? "chooseRequired" : "choose")}
      hint={t("explanation")}
      required={required}
    />
  );
}
