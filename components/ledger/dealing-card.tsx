import Link from "next/link";
import { useTranslations } from "use-intl";
import type { Dealing } from "@/client/ledger/dealings";
import type { PartyId } from "@/protocol/party";
import { Badge } from "../ui/badge";
import { AmountCard } from "./amount-card";
import { RequestView } from "./request-card";
import { PaymentText, useWording } from "./wording";

/** A payment or a request in a chat's timeline. */
export function DealingCard({ dealing, ownParty }: { dealing: Dealing; ownParty: PartyId }) {
  const t = useTranslations("ledger");
  const { name, type } = useWording();
  if (dealing.kind === "request") return <RequestView request={dealing.request} ownParty={ownParty} />;
  const { payment } = dealing;
  return (
    <AmountCard
      heading={t("payment.between", { from: name(payment.fromName), to: name(payment.toName) })}
      amountMinutes={payment.amountMinutes}
      badge={payment.correctionId ? <Badge tone="warning">{t("undone")}</Badge> : <Badge>{type(payment.type)}</Badge>}
    >
      <div>
        <PaymentText payment={payment} />
      </div>
      <Link href={`/payments/${payment.id}`} prefetch={false} className="link self-start text-sm">
        {t("payment.see")}
      </Link>
    </AmountCard>
  );
}
