import { useState } from "react";
import { useTranslations } from "use-intl";
import { showAmount } from "@/protocol/ledger/amount";
import { useSession } from "../session/session";
import { ConfirmDialog } from "../ui/dialog";
import { AmountField, useAmountReader } from "./amount-field";
import { useRefreshLedger } from "./ledger-keys";

type Limited = {
  id: string;
  label: string | null;
  ownLimits: { floorMinutes: number | null; ceilingMinutes: number | null };
};

const asTyped = (minutes: number | null) => (minutes === null ? "" : showAmount(Math.abs(minutes)));

export function LimitsDialog({ account, onClose }: { account: Limited; onClose: () => void }) {
  const t = useTranslations("ledger.admin");
  const { api } = useSession();
  const refresh = useRefreshLedger();
  const readAmount = useAmountReader();
  const [floor, setFloor] = useState(asTyped(account.ownLimits.floorMinutes));
  const [ceiling, setCeiling] = useState(asTyped(account.ownLimits.ceilingMinutes));

  async function save() {
    const read = (text: string, name: string) => readAmount(text, name, { allowZero: true });
    await api.accounts.setLimits.mutate({
      id: account.id,
      floorMinutes: floor.trim() ? 0 - read(floor, "floor") : null,
      ceilingMinutes: ceiling.trim() ? read(ceiling, "ceiling") : null,
    });
    await refresh();
  }

  return (
    <ConfirmDialog
      open
      onClose={onClose}
      title={t("limitsOf", { name: account.label ?? "" })}
      confirmLabel={t("saveLimits")}
      onConfirm={save}
    >
      <p className="text-muted">{t("limitsAbout")}</p>
      <AmountField
        label={t("floorField")}
        name="floor"
        placeholder={t("default")}
        value={floor}
        onChange={(text) => setFloor(text.replace(/^\s*[-−]/, ""))}
      />
      <AmountField
        label={t("ceilingField")}
        name="ceiling"
        placeholder={t("default")}
        value={ceiling}
        onChange={setCeiling}
      />
    </ConfirmDialog>
  );
}
