import { useFormatter, useTranslations } from "use-intl";
import { showAmount } from "@/protocol/ledger/amount";
import { Facts } from "../ui/card";
import type { Report } from "./report";

export function Counts({ report }: { report: Report }) {
  const t = useTranslations("import.counts");
  const { number } = useFormatter();
  const members = report.kind === "members" ? report.counts : undefined;
  const ifAny = (label: string, count = 0) => count > 0 && { label, value: number(count) };
  return (
    <Facts
      facts={[
        { label: t(members ? "added" : "payments"), value: number(report.counts.added) },
        ifAny(t("balanceOnly"), members?.balanceOnly),
        ifAny(t("skipped"), report.counts.skipped),
        { label: t(members ? "balances" : "amounts"), value: showAmount(report.counts.totalMinutes) },
        ifAny(t("mailed"), members?.mailed),
      ]}
    />
  );
}
