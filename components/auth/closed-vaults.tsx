import { useTranslations } from "use-intl";
import { reopenVault } from "@/client/vault/reopen";
import { useSession } from "../session/session";
import { Actions } from "../ui/button";
import { Section } from "../ui/card";
import { useDateText } from "../ui/date-time";
import type { Account } from "./account-queries";
import { CurrentPasswordField, RecoveryKeyField } from "./fields";
import { FormButton } from "./form-button";

export function ClosedVaults({ vaults }: { vaults: Account["closedVaults"] }) {
  const t = useTranslations("auth.closedVault");
  const session = useSession();
  const dateText = useDateText();
  const shared = { submitLabel: t("open"), done: t("opened") };
  return vaults.map(({ id, retiredAt }) => (
    <Section key={id} title={t("title", { time: dateText(retiredAt, "dateTime") })} description={t("description")}>
      <Actions>
        <FormButton
          label={t("byPassword")}
          {...shared}
          onSubmit={({ password }) => reopenVault(session, id, { password })}
        >
          <CurrentPasswordField label={t("oldPassword")} />
        </FormButton>
        <FormButton
          label={t("byKey")}
          {...shared}
          onSubmit={({ recoveryKey }) => reopenVault(session, id, { recoveryKey })}
        >
          <RecoveryKeyField />
        </FormButton>
      </Actions>
    </Section>
  ));
}
