import { useState } from "react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { useConnection } from "../session/connection";
import { Form, formText, SubmitButton } from "../ui/form";
import { Notice } from "../ui/notice";
import { EmailField } from "./fields";

export function ResetRequest({ mail }: { mail: boolean }) {
  const t = useTranslations("auth.reset");
  const { api } = useConnection();
  const [sent, setSent] = useState(false);

  async function submit(data: FormData) {
    await api.auth.requestReset.mutate({ email: formText(data, "email") });
    setSent(true);
  }

  if (!mail) return <Notice>{t("askAdmin")}</Notice>;
  if (sent) return <Notice tone="success">{t("sent", { hours: limits.resetLinkHours })}</Notice>;
  return (
    <Form onSubmit={submit}>
      <EmailField />
      <SubmitButton>{t("send")}</SubmitButton>
    </Form>
  );
}
