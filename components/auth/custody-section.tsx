import { useTranslations } from "use-intl";
import { enterAssistedCustody } from "@/client/vault/custody";
import { leaveAssistedCustody } from "@/client/vault/rekey";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Actions } from "../ui/button";
import { Section } from "../ui/card";
import { useConfirm } from "../ui/confirm";
import { QueryState } from "../ui/query-state";
import { type Account, useAccountChange, useCustody } from "./account-queries";
import { CurrentPasswordField } from "./fields";
import { FormButton } from "./form-button";

type CustodySectionProps = { policy: Account["custodyPolicy"]; onRecoveryKey: (recoveryKey: string) => void };

export function CustodySection({ policy, onRecoveryKey }: CustodySectionProps) {
  const t = useTranslations("auth.custody");
  const session = useSession();
  const confirm = useConfirm();
  const change = useAccountChange();
  const query = useCustody();

  async function enrol() {
    if (await confirm({ title: t("enter"), body: t("explanation"), confirmLabel: t("agree") })) {
      await change(enterAssistedCustody(session));
    }
  }

  return (
    <Section id="custody" title={t("title")}>
      <QueryState query={query}>
        {(custody) => (
          <>
            <p className="font-medium">{t(`state.${custody}`)}</p>
            <p className="text-muted">{t("explanation")}</p>
            {policy !== "choice" && <p className="text-muted">{t(`policy.${policy}`)}</p>}
            {custody === "private" && policy !== "privateOnly" && (
              <Actions>
                <ActionButton onAction={enrol}>{t("enter")}</ActionButton>
              </Actions>
            )}
            {custody === "assisted" && policy !== "assistedRequired" && (
              <Actions>
                <FormButton
                  label={t("leave")}
                  description={t("leaveDescription")}
                  onSubmit={(entries) => leaveAssistedCustody(session, entries).then(onRecoveryKey)}
                >
                  <CurrentPasswordField />
                </FormButton>
              </Actions>
            )}
          </>
        )}
      </QueryState>
    </Section>
  );
}
