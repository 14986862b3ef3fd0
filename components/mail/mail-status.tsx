import { Send } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { AppError, type ErrorCode } from "@/protocol/errors";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Actions, Button } from "../ui/button";
import { Section } from "../ui/card";
import { useConfirm } from "../ui/confirm";
import { Notice } from "../ui/notice";
import { ErrorState } from "../ui/query-state";
import { useAction } from "../ui/use-action";
import { useErrorText } from "../ui/use-error-text";

type MailStatusProps = { waiting: number; lastFailure: ErrorCode | null; onTurnedOff: () => Promise<unknown> };

export function MailStatus({ waiting, lastFailure, onTurnedOff }: MailStatusProps) {
  const t = useTranslations("mailSettings");
  const { api } = useSession();
  const confirm = useConfirm();
  const errorText = useErrorText();
  const [sentTo, setSentTo] = useState<string>();

  const test = useAction(async () => {
    setSentTo(undefined);
    setSentTo((await api.mail.sendTest.mutate()).to);
  });

  async function turnOff() {
    const question = { title: t("turnOffTitle"), body: t("turnOffBody"), confirmLabel: t("turnOff"), danger: true };
    if (!(await confirm(question))) return;
    await api.mail.turnOff.mutate();
    await onTurnedOff();
  }

  return (
    <Section title={t("on")} description={t("waiting", { count: waiting })}>
      {lastFailure && (
        <Notice tone="warning" title={t("failing")}>
          {errorText(new AppError(lastFailure))} {t("retrying")}
        </Notice>
      )}
      {sentTo && <Notice tone="success">{t("testSent", { to: sentTo })}</Notice>}
      {test.error !== undefined && <ErrorState error={test.error} />}
      <Actions>
        <Button icon={Send} pending={test.pending} onClick={() => void test.run()}>
          {t("test")}
        </Button>
        <ActionButton variant="danger" onAction={turnOff}>
          {t("turnOff")}
        </ActionButton>
      </Actions>
    </Section>
  );
}
