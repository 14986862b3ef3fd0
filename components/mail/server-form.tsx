import { useState } from "react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { mailSecurities, type MailServerInput } from "@/protocol/mail/server";
import { Form, formText, SubmitButton } from "../ui/form";
import { Select } from "../ui/select";
import { PasswordField, TextField } from "../ui/text-field";

type ServerFormProps = {
  saved: (MailServerInput & { hasPassword: boolean }) | null;
  onSave: (server: MailServerInput) => Promise<void>;
};

const literal = { autoCapitalize: "none", autoComplete: "off", spellCheck: false };

export function ServerForm({ saved, onSave }: ServerFormProps) {
  const t = useTranslations("mailSettings");
  const common = useTranslations("common");
  const [security, setSecurity] = useState(saved?.security ?? "startTls");
  const [password, setPassword] = useState("");

  async function save(data: FormData) {
    await onSave({
      host: formText(data, "host"),
      port: Number(formText(data, "port")),
      security,
      sender: formText(data, "sender"),
      username: formText(data, "username"),
      password: password === "" && saved?.hasPassword ? undefined : password,
    });
    setPassword("");
  }

  return (
    <Form onSubmit={save}>
      <TextField name="host" label={t("host")} hint={t("hostHint")} required defaultValue={saved?.host} {...literal} />
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-[2fr_1fr]">
        <Select
          label={t("security")}
          hint={security === "none" ? t("unprotected") : undefined}
          options={mailSecurities.map((value) => ({ value, label: t(`securities.${value}`) }))}
          value={security}
          onChange={setSecurity}
        />
        <TextField
          name="port"
          label={t("port")}
          type="number"
          min={1}
          max={65_535}
          required
          defaultValue={saved?.port ?? 587}
        />
      </div>
      <TextField
        name="sender"
        label={t("sender")}
        hint={t("senderHint")}
        inputMode="email"
        required
        maxLength={limits.typedEmailChars}
        defaultValue={saved?.sender}
        {...literal}
      />
      <TextField
        name="username"
        label={t("username")}
        hint={t("usernameHint")}
        maxLength={limits.emailChars}
        defaultValue={saved?.username}
        {...literal}
      />
      {/* A browser must not fill in the admin's own password here, which would send it to the server. */}
      <PasswordField
        name="password"
        label={t("password")}
        hint={saved?.hasPassword ? t("passwordKept") : undefined}
        autoComplete="new-password"
        maxLength={limits.passwordChars}
        value={password}
        onChange={(event) => setPassword(event.target.value)}
      />
      <p className="text-muted">{t("saveHint")}</p>
      <SubmitButton>{saved ? common("save") : t("turnOn")}</SubmitButton>
    </Form>
  );
}
