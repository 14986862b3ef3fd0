import { HandCoins, QrCode, Send } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { readStatement } from "@/client/ledger/payments";
import { showAmount } from "@/protocol/ledger/amount";
import { lazyDialog } from "../ui/lazy";
import { Actions, Button, LinkButton } from "../ui/button";
import { Card } from "../ui/card";
import { LargeAmount } from "./large-amount";

const PayLinkDialog = lazyDialog(() => import("./pay-link-dialog").then((module) => module.PayLinkDialog));

export function BalanceCard({ account }: Pick<Awaited<ReturnType<typeof readStatement>>, "account">) {
  const t = useTranslations("ledger.statement");
  const [sharing, setSharing] = useState(false);
  const { label, balanceMinutes, floorMinutes, ceilingMinutes, usable } = account;
  const range =
    floorMinutes === null || ceilingMinutes === null
      ? t("noLimits")
      : t("range", { floor: showAmount(floorMinutes), ceiling: showAmount(ceilingMinutes) });
  return (
    <Card className="flex flex-wrap items-center justify-between gap-x-8 gap-y-4">
      <div className="min-w-0">
        <p className="text-muted wrap-anywhere">{t("balanceOf", { name: label ?? "" })}</p>
        <p>
          <LargeAmount minutes={balanceMinutes} label={t("balance")} />
        </p>
        <p className="text-sm text-muted">{usable ? range : t("closed")}</p>
      </div>
      {usable && (
        <Actions className="max-sm:*:px-3.5 print:hidden">
          <LinkButton href="/pay" variant="primary" icon={Send}>
            {t("pay")}
          </LinkButton>
          <LinkButton href="/requests/new" icon={HandCoins}>
            {t("ask")}
          </LinkButton>
          <Button icon={QrCode} onClick={() => setSharing(true)}>
            <span className="max-sm:sr-only">{t("link")}</span>
          </Button>
        </Actions>
      )}
      {sharing && <PayLinkDialog accountId={account.id} onClose={() => setSharing(false)} />}
    </Card>
  );
}
