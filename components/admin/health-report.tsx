import { useFormatter, useTranslations } from "use-intl";
import { useKindName } from "../sealed/use-kind-name";
import { Section } from "../ui/card";
import { Chart } from "../ui/chart";
import { Notice } from "../ui/notice";
import { Table } from "../ui/table";
import type { Health } from "./admin-queries";
import { Figures } from "./figures";

export function HealthReport({ health }: { health: Health }) {
  const t = useTranslations("admin.health");
  const { number, dateTime } = useFormatter();
  const kindName = useKindName();
  const { members, keyAges, grantsAwaited, failures } = health;
  const people = (name: keyof typeof members, view?: string) => ({
    label: t(`members.${name}`),
    value: number(members[name]),
    href: view && members[name] > 0 ? `/admin?view=${view}` : undefined,
  });

  return (
    <>
      {failures.spiking && (
        <Notice tone="warning" title={t("spikeTitle", { count: failures.lastDay })}>
          {t("spike")}
        </Notice>
      )}
      <Section title={t("members.title")} description={t("members.description")}>
        <Figures
          figures={[
            people("withoutKeys", "invited"),
            people("recoveryUnsaved", "recoveryUnsaved"),
            people("private"),
            people("assisted", "assisted"),
          ]}
        />
      </Section>
      <Section plain title={t("kinds.title")} description={t("kinds.description")}>
        <Table
          label={t("kinds.title")}
          rows={health.kinds}
          rowKey={({ name }) => name}
          columns={[
            { header: t("kinds.kind"), cell: ({ name }) => kindName(name) },
            { header: t("kinds.sealed"), align: "end", cell: ({ sealed }) => number(sealed) },
            { header: t("kinds.plain"), align: "end", cell: ({ plain }) => number(plain) },
            { header: t("kinds.failures"), align: "end", cell: (kind) => number(kind.failures) },
          ]}
        />
      </Section>
      <Section
        title={t("ages.title")}
        description={keyAges.overdue === null ? t("ages.noRotation") : t("ages.overdue", { count: keyAges.overdue })}
      >
        <Figures
          figures={keyAges.bands.map(({ fromDays, toDays, count }) => ({
            label: toDays === null ? t("ages.older", { fromDays }) : t("ages.band", { fromDays, toDays }),
            value: number(count),
          }))}
        />
      </Section>
      <Section title={t("grants.title")} description={t("grants.description")}>
        <Figures
          figures={[
            { label: t("grants.signUp"), value: number(grantsAwaited.signUp) },
            { label: t("grants.holder"), value: number(grantsAwaited.holder) },
            { label: t("grants.reset"), value: number(grantsAwaited.reset) },
            { label: t("grants.teams"), value: number(health.teamsToRotate) },
          ]}
        />
      </Section>
      <Section id="failures" title={t("failures.title")} description={t("failures.description")}>
        {failures.days.some(({ count }) => count > 0) ? (
          <Chart
            kind="bar"
            title={t("failures.chart")}
            labels={failures.days.map(({ day }) =>
              dateTime(new Date(day), { day: "numeric", month: "short", timeZone: "UTC" }),
            )}
            series={[{ name: t("failures.series"), values: failures.days.map(({ count }) => count) }]}
            formatValue={(count) => number(count)}
          />
        ) : (
          <Notice tone="success">{t("failures.none", { days: failures.days.length })}</Notice>
        )}
      </Section>
    </>
  );
}
