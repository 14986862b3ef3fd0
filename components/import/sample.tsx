import { useFormatter, useTranslations } from "use-intl";
import { headingsLeftOut } from "@/protocol/import/wording";
import { showAmount } from "@/protocol/ledger/amount";
import { Table } from "../ui/table";
import type { Report } from "./report";

function MemberSample({ sample }: Pick<Report<"members">, "sample">) {
  const t = useTranslations("import");
  return (
    <Table
      label={t("kind.members")}
      rows={sample}
      rowKey={({ line }) => line}
      columns={[
        { header: t("fields.name"), cell: ({ name }) => <bdi>{name}</bdi> },
        { header: t("fields.email"), cell: ({ email }) => email },
        { header: t("fields.phone"), cell: ({ phone }) => phone },
        {
          header: t("fields.balance"),
          align: "end",
          cell: ({ balanceMinutes }) => balanceMinutes !== null && showAmount(balanceMinutes),
        },
        {
          header: t("preview.outcome"),
          cell: ({ outcome, name, memberName }) => (
            <>
              {t(`outcomes.${outcome}`)}
              {memberName && memberName !== name && <bdi className="block text-sm text-muted">{memberName}</bdi>}
            </>
          ),
        },
      ]}
    />
  );
}

function PaymentSample({ sample }: Pick<Report<"payments">, "sample">) {
  const t = useTranslations("import");
  const { dateTime } = useFormatter();
  return (
    <Table
      label={t("kind.payments")}
      rows={sample}
      rowKey={({ line }) => line}
      columns={[
        {
          header: t("fields.date"),
          cell: ({ day }) => dateTime(new Date(day), { dateStyle: "long", timeZone: "UTC" }),
        },
        { header: t("fields.from"), cell: ({ from }) => <bdi>{from}</bdi> },
        { header: t("fields.to"), cell: ({ to }) => <bdi>{to}</bdi> },
        { header: t("fields.amount"), align: "end", cell: ({ amountMinutes }) => showAmount(amountMinutes) },
        { header: t("fields.description"), cell: ({ description }) => description && <bdi>{description}</bdi> },
        { header: t("preview.outcome"), cell: ({ outcome }) => t(`outcomes.${outcome}`) },
      ]}
    />
  );
}

/** The first rows as they were understood, and what of the file is not shown or not used. */
export function Sample({ report }: { report: Report }) {
  const t = useTranslations("import");
  const format = useFormatter();
  const leftOut = report.layout ? headingsLeftOut(report.layout) : [];
  const shown = report.sample.length;
  return (
    <>
      {report.kind === "members" ? <MemberSample sample={report.sample} /> : <PaymentSample sample={report.sample} />}
      {shown < report.rowCount && <p className="text-muted">{t("preview.first", { shown, count: report.rowCount })}</p>}
      {leftOut.length > 0 && (
        <p className="wrap-anywhere text-muted">{t("layout.leftOut", { headings: format.list(leftOut) })}</p>
      )}
    </>
  );
}
