"use client";

import { useState } from "react";
import { useTranslations } from "use-intl";
import { changeRecoveryKey } from "@/client/auth/account";
import { confirmRecoveryKey } from "@/client/auth/confirm-recovery-key";
import { replaceKeys } from "@/client/vault/rekey";
import { useSession } from "../session/session";
import { Badge } from "../ui/badge";
import { Actions } from "../ui/button";
import { Card, Section } from "../ui/card";
import { Notice } from "../ui/notice";
import { SubPage } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { type Account, useAccount, useCustody } from "./account-queries";
import { ClosedVaults } from "./closed-vaults";
import { CustodySection } from "./custody-section";
import { CurrentPasswordField, RecoveryKeyField } from "./fields";
import { FormButton } from "./form-button";
import { RecoveryKeySheet } from "./recovery-key-sheet";
import { SecondFactorSection } from "./second-factor-section";

type SectionProps = { account: Account; onRecoveryKey: (recoveryKey: string) => void };

export function SecurityScreen() {
  const t = useTranslations("auth");
  const session = useSession();
  const query = useAccount();
  const [recoveryKey, setRecoveryKey] = useState<string>();

  function putAway() {
    setRecoveryKey(undefined);
    void query.refetch();
  }

  if (recoveryKey) {
    return (
      <SubPage title={t("recoveryKey.title")} description={t("recoveryKey.replaced")}>
        <Card className="max-w-lg">
          <RecoveryKeySheet session={session} recoveryKey={recoveryKey} onDone={putAway} />
        </Card>
      </SubPage>
    );
  }
  return (
    <SubPage title={t("security.title")}>
      <QueryState query={query}>
        {(account) => (
          <>
            <ClosedVaults vaults={account.closedVaults} />
            <RecoveryKeySection account={account} onRecoveryKey={setRecoveryKey} />
            <CustodySection policy={account.custodyPolicy} onRecoveryKey={setRecoveryKey} />
            <SecondFactorSection secondFactor={account.secondFactor} />
            <KeysSection account={account} onRecoveryKey={setRecoveryKey} />
          </>
        )}
      </QueryState>
    </SubPage>
  );
}

function RecoveryKeySection({ account: { recoverySaved }, onRecoveryKey }: SectionProps) {
  const t = useTranslations("auth.recoveryKey");
  const session = useSession();
  return (
    <Section
      title={t("section")}
      description={t("description")}
      actions={<Badge tone={recoverySaved ? "success" : "warning"}>{t(recoverySaved ? "isSaved" : "notSaved")}</Badge>}
    >
      <Actions>
        <FormButton
          label={t("make")}
          variant={recoverySaved ? "secondary" : "primary"}
          description={t("makeDescription")}
          onSubmit={(entries) => changeRecoveryKey(session, entries).then(onRecoveryKey)}
        >
          <CurrentPasswordField />
        </FormButton>
        <FormButton
          label={t("check")}
          done={t("checked")}
          onSubmit={({ recoveryKey }) => confirmRecoveryKey(session, recoveryKey)}
        >
          <RecoveryKeyField />
        </FormButton>
      </Actions>
    </Section>
  );
}

function KeysSection({ account: { rotationAgeDays }, onRecoveryKey }: SectionProps) {
  const t = useTranslations("auth.keys");
  const session = useSession();
  const custody = useCustody();
  return (
    <Section id="keys" title={t("title")} description={t("description")}>
      {rotationAgeDays > 0 && <p className="text-muted">{t("byAge", { days: rotationAgeDays })}</p>}
      <Actions>
        <FormButton
          label={t("replace")}
          description={t("replaceDescription")}
          onSubmit={(entries) => replaceKeys(session, entries).then(onRecoveryKey)}
        >
          <QueryState query={custody}>
            {(kept) => kept === "assisted" && <Notice tone="warning">{t("newSpareKey")}</Notice>}
          </QueryState>
          <CurrentPasswordField />
        </FormButton>
      </Actions>
    </Section>
  );
}
