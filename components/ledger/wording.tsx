import { useTimeZone, useTranslations } from "use-intl";
import type { CsvWording } from "@/client/ledger/export";
import type { Payment } from "@/client/ledger/payments";
import type { Opened } from "@/client/sealed/opened";
import type { Description } from "@/protocol/ledger/kinds";
import { SealedText } from "../sealed/sealed-text";

/** How payments are put into words, on screen and in a file alike. */
export function useWording(): CsvWording {
  const t = useTranslations("ledger");
  const why = useTranslations("keys.unreadable");
  return {
    timeZone: useTimeZone() ?? "UTC",
    heading: (column) => t(`columns.${column}`),
    name: (label) => label ?? t("formerMember"),
    type: (type) => t(`types.${type}`),
    note({ opened, reason, fromBlocked }) {
      if (fromBlocked) return t("fromBlocked");
      if (!opened) return reason ? t("system.withReason", { reason: t(`reasons.${reason}`) }) : t("system.recorded");
      if (!opened.ok) return why(opened.reason);
      return opened.mode === "plain" ? t("notEncrypted") : "";
    },
  };
}

export function DescriptionText({ opened }: { opened: Opened<Description> }) {
  const t = useTranslations("ledger");
  return (
    <SealedText opened={opened}>
      {({ text, reference }) => (
        <>
          <span className="user-text">{text}</span>
          {reference && (
            <span className="user-text block text-sm text-muted">
              {t.rich("referenceIs", { reference, bdi: (text) => <bdi>{text}</bdi> })}
            </span>
          )}
        </>
      )}
    </SealedText>
  );
}

/** A payment's description, or for a system entry that the server recorded it. */
export function PaymentText({ payment }: { payment: Payment }) {
  const { note } = useWording();
  return payment.opened ? (
    <DescriptionText opened={payment.opened} />
  ) : (
    <span className="text-muted">{note(payment)}</span>
  );
}
