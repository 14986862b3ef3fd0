import { LockOpen, ShieldAlert, ShieldCheck } from "lucide-react";
import { useTranslations } from "use-intl";
import type { Opened } from "@/client/sealed/opened";
import { person } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { Notice } from "../ui/notice";

/** What this browser could prove about a payment. */
export function SignatureNote({ opened }: { opened: Opened<unknown> }) {
  const t = useTranslations("ledger.signature");
  const author = opened.ok && opened.authorId ? person(opened.authorId) : null;
  const holder = opened.ok ? opened.writtenAs : null;
  const nameOf = usePartyNames([author ?? [], holder ?? []].flat());

  if (!opened.ok) {
    return opened.reason === "failed" ? (
      <Notice tone="danger" icon={ShieldAlert}>
        {t("failed")}
      </Notice>
    ) : (
      <Notice>{t("unchecked")}</Notice>
    );
  }
  if (!author || !holder)
    return (
      <Notice tone="warning" icon={LockOpen}>
        {t("plain")}
      </Notice>
    );
  const name = holder === author ? nameOf(author) : t("onBehalf", { name: nameOf(author), team: nameOf(holder) });
  if (opened.mode === "sealedLater") return <Notice>{t("sealedLater", { name })}</Notice>;
  if (opened.unconfirmed)
    return (
      <Notice tone="warning" icon={ShieldAlert}>
        {t("unconfirmed", { name })}
      </Notice>
    );
  return (
    <Notice tone="success" icon={ShieldCheck} title={t("holds")}>
      {t("signedBy", { name })}
    </Notice>
  );
}
