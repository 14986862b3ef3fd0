"use client";

import { useRouter, useSearchParams } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { showAmount } from "@/protocol/ledger/amount";
import { readPayLink } from "@/protocol/ledger/pay-link";
import { Button } from "../ui/button";
import { Card } from "../ui/card";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { Loading } from "../ui/query-state";
import { useToast } from "../ui/toast";
import { useFragment } from "../ui/use-fragment";
import { InterruptedOrders } from "./interrupted-orders";
import { usePayee } from "./payee";
import { TransferFlow } from "./transfer-flow";
import { useActing } from "./use-acting";

function TransferScreen({ purpose, list }: { purpose: "pay" | "request"; list: "payments" | "requests" }) {
  const t = useTranslations("ledger");
  const router = useRouter();
  const toast = useToast();
  const { party, name, choices, accountsOf } = useActing();
  const [payer, setPayer] = useState(party);
  // The form follows a choice of whom to act for, but never falls back to the member's own hours by itself.
  const roleLost = payer !== party && !choices.some((choice) => choice.party === payer);
  if (payer !== party && !roleLost) setPayer(party);
  const [formsOrderId, setFormsOrderId] = useState<string>();
  const search = useSearchParams().toString();
  const hash = `#${useFragment()}`;
  const { to, ...filled } = readPayLink({ search, hash });
  const payee = usePayee(to);
  const [account, ...more] = accountsOf(party);

  function done() {
    toast(t(`${purpose}.done`));
    router.push(`/${list}`);
  }

  const page = {
    title: t(`${purpose}.title`),
    back: { href: `/${list}`, label: t(`nav.${list}`) },
    width: "narrow",
  } as const;
  if (roleLost) {
    const carryOn = (
      <Button size="sm" onClick={() => setPayer(party)}>
        {t("pay.carryOnAs", { name })}
      </Button>
    );
    return (
      <Page {...page}>
        <Notice tone="warning" action={carryOn}>
          {t("pay.roleLost")}
        </Notice>
      </Page>
    );
  }

  const balance = account && more.length === 0 && showAmount(account.balanceMinutes);
  return (
    <Page {...page} description={balance ? t("pay.asWithBalance", { name, balance }) : t("pay.as", { name })}>
      <InterruptedOrders onFinished={([{ id }]) => (id === formsOrderId ? done() : toast(t("pay.done")))} />
      {payee.isError && <Notice tone="warning">{t("pay.badLink")}</Notice>}
      <Card>
        {payee.isLoading ? (
          <Loading />
        ) : (
          <TransferFlow
            key={party + search + hash}
            purpose={purpose}
            own={party}
            other={payee.data}
            {...filled}
            onReview={([{ id }]) => setFormsOrderId(id)}
            onDone={done}
          />
        )}
      </Card>
    </Page>
  );
}

export const PayScreen = () => <TransferScreen purpose="pay" list="payments" />;

export const NewRequestScreen = () => <TransferScreen purpose="request" list="requests" />;
