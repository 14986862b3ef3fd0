import { useState } from "react";
import { useTranslations } from "use-intl";
import { parseAmount } from "@/protocol/ledger/amount";
import { payLink } from "@/protocol/ledger/pay-link";
import { limits } from "@/protocol/limits";
import { CopyField } from "../ui/copy-button";
import { Dialog } from "../ui/dialog";
import { QrCode } from "../ui/qr-code";
import { TextField } from "../ui/text-field";
import { AmountField } from "./amount-field";

export function PayLinkDialog({ accountId, onClose }: { accountId: string; onClose: () => void }) {
  const t = useTranslations("ledger.link");
  const [amount, setAmount] = useState("");
  const [description, setDescription] = useState("");
  const parsed = parseAmount(amount);
  const amountMinutes = parsed.kind === "minutes" ? parsed.minutes : undefined;
  const link = location.origin + payLink({ to: accountId, amountMinutes, description: description.trim() });
  return (
    <Dialog open onClose={onClose} title={t("title")} description={t("about")}>
      <AmountField label={t("amount")} value={amount} onChange={setAmount} />
      {/* Short, so that a QR code holds it in any script. */}
      <TextField
        label={t("description")}
        hint={t("descriptionHint")}
        maxLength={limits.paymentReferenceChars}
        value={description}
        onChange={(event) => setDescription(event.target.value)}
      />
      <div className="self-center">
        <QrCode text={link} label={t("code")} />
      </div>
      <CopyField label={t("link")} text={link} />
    </Dialog>
  );
}
