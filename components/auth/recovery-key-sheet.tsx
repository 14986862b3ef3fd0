import { Download, Printer } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { useTranslations } from "use-intl";
import { confirmRecoveryKey } from "@/client/auth/confirm-recovery-key";
import type { Session } from "@/client/session";
import { useEnterSession } from "../session/navigation";
import { ActionButton } from "../ui/action-button";
import { Actions, Button } from "../ui/button";
import { CopyButton } from "../ui/copy-button";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { saveFile } from "../ui/save-file";
import { useBackToClose } from "../ui/use-back-to-close";
import { warnOnLeaving } from "../ui/warn-on-leaving";

export type NewKeys = { session: Session; recoveryKey: string };

export function RecoveryKeySheet({ session, recoveryKey, onDone }: NewKeys & { onDone: () => void }) {
  const t = useTranslations("auth.recoveryKey");
  const whose = t("whose", {
    name: session.member.name,
    community: session.community.name,
    url: `${session.baseUrl}/recover`,
  });
  const sheet = useRef<HTMLDivElement>(null);
  // The form that had the focus has just gone.
  useEffect(() => sheet.current?.focus(), []);

  const [triedToLeave, setTriedToLeave] = useState(false);
  useEffect(() => warnOnLeaving(), []);
  useBackToClose(() => {
    setTriedToLeave(true);
    return false;
  });

  async function confirm() {
    await confirmRecoveryKey(session, recoveryKey);
    onDone();
  }

  return (
    <div ref={sheet} tabIndex={-1} role="group" aria-label={t("title")} className="flex flex-col gap-5 outline-none">
      <p>{t("why")}</p>
      {triedToLeave && <Notice tone="warning">{t("notYet")}</Notice>}
      <p translate="no" dir="ltr" className="rounded-control border bg-sunken p-4 text-center">
        <code className="mx-auto block max-w-[15.5ch] font-mono text-2xl leading-relaxed font-semibold select-all">
          {recoveryKey}
        </code>
      </p>
      <p className="hidden print:block">{whose}</p>
      <div className="flex flex-col gap-5 print:hidden">
        <Actions>
          <CopyButton text={recoveryKey} size="sm" />
          <Button
            icon={Download}
            size="sm"
            onClick={() => saveFile(t("fileName"), new Blob([`${recoveryKey}\n\n${whose}\n`]))}
          >
            {t("download")}
          </Button>
          <Button icon={Printer} size="sm" onClick={() => window.print()}>
            {t("print")}
          </Button>
        </Actions>
        <p className="text-muted">{t("where")}</p>
        <Actions>
          <ActionButton variant="primary" onAction={confirm}>
            {t("saved")}
          </ActionButton>
          <Button variant="ghost" onClick={onDone}>
            {t("later")}
          </Button>
        </Actions>
      </div>
    </div>
  );
}

/** Between making new keys and going in. The account already exists, so leaving this page loses only the key's text. */
export function RecoveryKeyPage(keys: NewKeys) {
  const t = useTranslations("auth.recoveryKey");
  const enter = useEnterSession();
  return (
    <Page title={t("title")}>
      <RecoveryKeySheet {...keys} onDone={() => enter(keys.session)} />
    </Page>
  );
}
