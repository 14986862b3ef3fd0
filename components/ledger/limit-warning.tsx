import { useTranslations } from "use-intl";
import { showAmount } from "@/protocol/ledger/amount";
import { Notice } from "../ui/notice";

const NEAR_MINUTES = 120;

type Limits = { balanceMinutes: number; floorMinutes: number | null; ceilingMinutes: number | null };

/** Only warns: the server decides, on the balance as it is by then. */
export function LimitWarning({ account, changeMinutes }: { account: Limits | undefined; changeMinutes: number }) {
  const t = useTranslations("ledger.limits");
  const side = changeMinutes < 0 ? "floor" : "ceiling";
  const limit = account?.[`${side}Minutes`] ?? null;
  if (!account || limit === null || changeMinutes === 0) return null;
  const room = Math.sign(changeMinutes) * (limit - account.balanceMinutes);
  const left = room - Math.abs(changeMinutes);
  if (left > NEAR_MINUTES) return null;
  const values = {
    limit: showAmount(limit),
    most: showAmount(Math.max(room, 0)),
    after: showAmount(account.balanceMinutes + changeMinutes),
  };
  return <Notice tone="warning">{t(`${side}.${left < 0 ? "beyond" : "near"}`, values)}</Notice>;
}
