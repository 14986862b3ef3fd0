import { useTranslations } from "use-intl";
import { showAmount } from "@/protocol/ledger/amount";

/** With its unit, or 10:25 would read as the time of day. With a `label`, changes to it are announced. */
export function LargeAmount({ minutes, label }: { minutes: number; label?: string }) {
  const t = useTranslations("ledger");
  const Figure = label ? "output" : "span";
  return (
    <>
      <Figure aria-label={label} className="text-5xl/tight font-bold tracking-tight tabular-nums">
        {showAmount(minutes)}
      </Figure>{" "}
      <span className="text-lg text-muted">{t("unit")}</span>
    </>
  );
}
