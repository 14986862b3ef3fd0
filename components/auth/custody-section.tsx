import { useTranslations } from "use-intl";
import { enterAssistedCustody } from "@/client/vault/custody";
import { leaveAssistedCustody } from "@/client/vault/rekey";
import { useSession } from "../session/session";
import { Actions } from "../ui/button";
import { Section } from "../ui/card";
import { Notice } from "../ui/notice";
import { QueryState } from "../ui/query-state";
import { type Account, useCustody, useKeyUnaccountedFor } from "./account-queries";
import { CurrentPasswordField } from "./fields";
import { FormButton } from "./form-button";

type CustodySectionProps = { policy: Account["custodyPolicy"]; onRecoveryKey: (recoveryKey: string) => void };

export function CustodySection({ policy, onRecoveryKey }: CustodySectionProps) {
  const t = useTranslations("auth.custody");
  const session = useSession();
  const query = useCustody();
  const keySent = useKeyUnaccountedFor();

  return (
    <Section id="custody" title={t("title")}>
      <QueryState query={query}>
        {(custody) => (
          <>
            <p className="font-medium">{t(`state.${custody}`)}</p>
            {keySent && <Notice tone="warning">{t("sent")}</Notice>}
            <p className="text-muted">{t("explanation")}</p>
            {policy !== "choice" && <p className="text-muted">{t(`policy.${policy}`)}</p>}
            <Actions className="empty:hidden">
              {custody === "private" && policy !== "privateOnly" && (
                <FormButton
                  label={t("enter")}
                  description={t("explanation")}
                  submitLabel={t("agree")}
                  onSubmit={(entries) => enterAssistedCustody(session, entries)}
                >
                  <CurrentPasswordField />
                </FormButton>
              )}
              <FormButton
                label={t("leave")}
                description={t("leaveDescription")}
                hidden={custody !== "assisted" || policy === "assistedRequired"}
                onSubmit={(entries) => leaveAssistedCustody(session, entries).then(onRecoveryKey)}
              >
                <CurrentPasswordField />
              </FormButton>
            </Actions>
          </>
        )}
      </QueryState>
    </Section>
  );
}
