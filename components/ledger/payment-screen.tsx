"use client";

import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useParams } from "next/navigation";
import { useTranslations } from "use-intl";
import { readPayment } from "@/client/ledger/payments";
import { pairCircle } from "@/protocol/ledger/kinds";
import { isRefundable, isReversible } from "@/protocol/ledger/payment";
import { WhoCanRead } from "../sealed/who-can-read";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { Actions, LinkButton } from "../ui/button";
import { Card, Facts } from "../ui/card";
import { DateTime } from "../ui/date-time";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { RefundButton, ReverseButton } from "./corrections";
import { LargeAmount } from "./large-amount";
import { SignatureNote } from "./signature-note";
import { DescriptionText, useWording } from "./wording";

function PaymentDetails({ payment }: { payment: Awaited<ReturnType<typeof readPayment>> }) {
  const t = useTranslations("ledger");
  const { member } = useSession();
  const { heading, name, type } = useWording();
  const { opened, ownParties, correctionId, correctsId, requestId, reason } = payment;
  const owned = ownParties.length > 0;
  const linkTo = (href: string, text: string) => (
    <Link href={href} prefetch={false} className="link">
      {text}
    </Link>
  );

  return (
    <>
      {correctionId && (
        <Notice
          tone="warning"
          action={
            <LinkButton size="sm" href={`/payments/${correctionId}`}>
              {t("payment.seeCorrection")}
            </LinkButton>
          }
        >
          {t("payment.corrected")}
        </Notice>
      )}
      <Card className="flex flex-col gap-5">
        <p className="text-center">
          <LargeAmount minutes={payment.amountMinutes} />
        </p>
        <Facts
          facts={[
            { label: heading("from"), value: <bdi>{name(payment.fromName)}</bdi> },
            { label: heading("to"), value: <bdi>{name(payment.toName)}</bdi> },
            { label: heading("date"), value: <DateTime value={payment.paidAt} /> },
            {
              label: heading("type"),
              value: payment.imported ? t("payment.imported", { type: type(payment.type) }) : type(payment.type),
            },
            !!opened &&
              (!opened.ok || !!(opened.content.text || opened.content.reference)) && {
                label: heading("description"),
                value: <DescriptionText opened={opened} />,
              },
            !!reason && { label: heading("reason"), value: t(`reasons.${reason}`) },
            !!correctsId && {
              label: heading("corrects"),
              value: linkTo(`/payments/${correctsId}`, t("payment.seeOriginal")),
            },
            !!requestId &&
              owned && {
                label: t("payment.answers"),
                value: linkTo(`/requests/${requestId}`, t("payment.seeRequest")),
              },
          ]}
        />
        {opened && !(opened.ok && opened.mode === "plain") && <WhoCanRead subject={pairCircle(payment)} />}
        {opened ? (
          <SignatureNote opened={opened} />
        ) : (
          <Notice>{t(payment.fromBlocked ? "fromBlocked" : owned ? "signature.system" : "signature.withheld")}</Notice>
        )}
      </Card>
      {!correctionId && (
        <Actions className="empty:hidden print:hidden">
          {ownParties.includes(payment.toParty) && isRefundable(payment) && <RefundButton payment={payment} />}
          {member.role === "admin" && isReversible(payment.type) && <ReverseButton payment={payment} />}
        </Actions>
      )}
    </>
  );
}

const paymentQuery = defineQuery(readPayment, { refreshedWith: "payments" });

export function PaymentScreen() {
  const t = useTranslations("ledger");
  const session = useSession();
  const { id } = useParams<{ id: string }>();
  const query = useQuery(paymentQuery(session, id));
  return (
    <Page title={t("payment.title")} back={{ href: "/payments", label: t("nav.payments") }} width="narrow">
      <QueryState query={query}>{(payment) => <PaymentDetails payment={payment} />}</QueryState>
    </Page>
  );
}
