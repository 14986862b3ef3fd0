import { Download } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { lastStep } from "@/client/auth/last-step";
import { beginSecondFactor, disableSecondFactor, replaceBackupCodes } from "@/client/auth/second-factor";
import { newBackupCodes } from "@/protocol/auth/backup-codes";
import { useSession } from "../session/session";
import { Badge } from "../ui/badge";
import { Actions, Button } from "../ui/button";
import { Section } from "../ui/card";
import { CopyButton, CopyField } from "../ui/copy-button";
import { SubmitButton } from "../ui/form";
import { QrCode } from "../ui/qr-code";
import { saveFile } from "../ui/save-file";
import { type Account, useAccountChange } from "./account-queries";
import { AuthForm, CodeField } from "./auth-form";
import { CurrentPasswordField } from "./fields";
import { FormButton } from "./form-button";

type Begun = Awaited<ReturnType<typeof beginSecondFactor>>;

export function SecondFactorSection({ secondFactor }: Pick<Account, "secondFactor">) {
  const t = useTranslations("auth.secondFactor");
  const session = useSession();
  const [begun, setBegun] = useState<Begun>();
  const [newCodes, setNewCodes] = useState<string[]>([]);
  const bothFactors = (
    <>
      <CurrentPasswordField />
      <CodeField />
    </>
  );

  return (
    <Section
      title={t("title")}
      description={t("description")}
      actions={<Badge tone={secondFactor ? "success" : "neutral"}>{t(secondFactor ? "on" : "off")}</Badge>}
    >
      {begun && <Enrolment begun={begun} onEnd={() => setBegun(undefined)} />}
      {!begun && !secondFactor && (
        <Actions>
          <FormButton
            label={t("begin")}
            submitLabel={t("continue")}
            onSubmit={(entries) => beginSecondFactor(session, entries).then(setBegun)}
          >
            <CurrentPasswordField />
          </FormButton>
        </Actions>
      )}
      {!begun && secondFactor && (
        <>
          <p>{t("codesLeft", { count: secondFactor.backupCodesLeft })}</p>
          <Actions>
            <FormButton
              label={t("newCodes")}
              description={t("newCodesDescription")}
              submitLabel={t("useNewCodes")}
              done={t("newCodesInUse")}
              // Those of an earlier try may be in use, if only its reply was lost.
              onOpen={() => setNewCodes(newBackupCodes())}
              onSubmit={(entries) => replaceBackupCodes(session, entries, newCodes)}
            >
              <BackupCodes codes={newCodes} />
              {bothFactors}
            </FormButton>
            <FormButton
              label={t("disable")}
              done={t("disabled")}
              onSubmit={(entries) => disableSecondFactor(session, entries)}
            >
              {bothFactors}
            </FormButton>
          </Actions>
        </>
      )}
    </Section>
  );
}

function Enrolment({ begun, onEnd }: { begun: Begun; onEnd: () => void }) {
  const t = useTranslations("auth.secondFactor");
  const common = useTranslations("common");
  const { api } = useSession();
  const change = useAccountChange();
  return (
    <AuthForm onSubmit={({ code }) => change(lastStep(api.auth.enableSecondFactor.mutate({ code }))).then(onEnd)}>
      <p>{t("scan")}</p>
      <QrCode text={begun.uri} label={t("qrCode")} />
      <p>
        {t.rich("openApp", {
          link: (text) => (
            <a href={begun.uri} className="link">
              {text}
            </a>
          ),
        })}
      </p>
      <CopyField label={t("secret")} text={begun.secret} />
      <BackupCodes codes={begun.backupCodes} />
      <CodeField hint={t("firstCodeHint")} />
      <SubmitButton secondary={<Button onClick={onEnd}>{common("cancel")}</Button>}>{t("enable")}</SubmitButton>
    </AuthForm>
  );
}

function BackupCodes({ codes }: { codes: string[] }) {
  const t = useTranslations("auth.secondFactor");
  const text = `${codes.join("\n")}\n`;
  return (
    <div className="flex flex-col gap-3">
      <p>{t("saveCodes")}</p>
      <ul
        aria-label={t("codes")}
        translate="no"
        dir="ltr"
        className="grid gap-x-6 gap-y-1 rounded-control border bg-sunken p-4 font-mono sm:grid-cols-2"
      >
        {codes.map((code) => (
          <li key={code}>{code}</li>
        ))}
      </ul>
      <Actions>
        <CopyButton text={text} label={t("copyCodes")} size="sm" />
        <Button icon={Download} size="sm" onClick={() => saveFile(t("fileName"), new Blob([text]))}>
          {t("downloadCodes")}
        </Button>
      </Actions>
    </div>
  );
}
