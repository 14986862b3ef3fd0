import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { deleteAccount } from "@/client/own-data/delete-account";
import { showAmount } from "@/protocol/ledger/amount";
import { AuthForm } from "../auth/auth-form";
import { pathAfterDeleting } from "../auth/deleted-notice";
import { CurrentPasswordField } from "../auth/fields";
import { leaveAfter } from "../session/navigation";
import { useSession, useTRPC } from "../session/session";
import { Button } from "../ui/button";
import { Section } from "../ui/card";
import { Dialog } from "../ui/dialog";
import { SubmitButton } from "../ui/form";
import { Notice } from "../ui/notice";

function BalanceWarning() {
  const t = useTranslations("ownData.delete");
  const { member } = useSession();
  const { data } = useQuery(useTRPC().accounts.mine.queryOptions());
  const minutes = data?.find(({ id }) => id === member.id)?.balanceMinutes;
  return minutes ? <Notice tone="warning">{t("balance", { amount: showAmount(minutes) })}</Notice> : null;
}

export function DeleteSection() {
  const t = useTranslations("ownData.delete");
  const common = useTranslations("common");
  const session = useSession();
  const [open, setOpen] = useState(false);
  const close = () => setOpen(false);

  return (
    <Section title={t("title")} description={t("goes")}>
      <p className="text-muted">{t("stays")}</p>
      <Button variant="danger" className="self-start" onClick={() => setOpen(true)}>
        {t("start")}
      </Button>
      <Dialog open={open} onClose={close} title={t("question")} description={t("warning")}>
        <AuthForm
          onSubmit={(entries) =>
            leaveAfter(() => deleteAccount(session, entries), pathAfterDeleting(session.member.id))
          }
        >
          <BalanceWarning />
          <CurrentPasswordField />
          <SubmitButton variant="danger" secondary={<Button onClick={close}>{common("cancel")}</Button>}>
            {t("confirm")}
          </SubmitButton>
        </AuthForm>
      </Dialog>
    </Section>
  );
}
