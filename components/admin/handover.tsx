import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import { Actions, Button } from "../ui/button";
import { CopyField } from "../ui/copy-button";
import { QrCode } from "../ui/qr-code";

type HandoverProps = { label: string; url: string; onDone: () => void; children: ReactNode };

/** A link to pass on. Only its hash is stored, so it shows this once. */
export function Handover({ label, url, onDone, children }: HandoverProps) {
  const t = useTranslations();
  return (
    <div className="flex flex-col gap-4">
      {children}
      <CopyField label={label} text={url} />
      <div className="self-center">
        <QrCode text={url} label={t("admin.handover.code")} />
      </div>
      <p className="text-sm text-muted">{t("admin.handover.once")}</p>
      <Actions>
        <Button variant="primary" autoFocus onClick={onDone}>
          {t("common.done")}
        </Button>
      </Actions>
    </div>
  );
}
