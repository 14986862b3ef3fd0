import { useQuery } from "@tanstack/react-query";
import { Lock } from "lucide-react";
import { useTranslations } from "use-intl";
import { findPlainRecords, sealPlainRecords } from "@/client/own-data/seal-plain";
import { kinds } from "@/protocol/sealed/registry";
import { useKindName } from "../sealed/use-kind-name";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { Facts, Section } from "../ui/card";
import { Notice } from "../ui/notice";
import { Progress } from "../ui/progress";
import { ErrorState, QueryState } from "../ui/query-state";
import { useLongTask } from "../ui/use-long-task";

const plainRecordsQuery = defineQuery(findPlainRecords);

export function SealSection() {
  const t = useTranslations("ownData.seal");
  const common = useTranslations("common");
  const session = useSession();
  const kindName = useKindName();
  const query = useQuery(plainRecordsQuery(session));
  const { run, pending, progress, error, cancel } = useLongTask<{ done: number; total: number }>(
    async (signal, show) => {
      const records = query.data ?? [];
      const onProgress = (done: number) => show({ done, total: records.length });
      onProgress(0);
      const failures = await sealPlainRecords(session, records, { signal, onProgress }).finally(() => query.refetch());
      if (failures.length > 0) throw failures[0];
    },
  );

  return (
    <Section title={t("title")} description={t("description")}>
      <QueryState query={query}>
        {(records) => {
          if (records.length === 0) return <Notice tone="success">{t("none")}</Notice>;
          const counts = kinds.map(({ name }) => {
            const count = records.filter(({ field }) => field.kind === name).length;
            return count > 0 && { label: kindName(name), value: t("count", { count }) };
          });
          return (
            <>
              <Facts facts={counts} />
              <p className="text-sm text-muted">{t("caveat")}</p>
              {pending && progress && (
                <Progress
                  label={t("sealing")}
                  value={progress.done}
                  max={progress.total}
                  detail={t("progress", progress)}
                />
              )}
              {error !== undefined && <ErrorState error={error} />}
              <Actions>
                <Button variant="primary" icon={Lock} pending={pending} onClick={() => run()}>
                  {t("start")}
                </Button>
                {pending && <Button onClick={cancel}>{common("cancel")}</Button>}
              </Actions>
            </>
          );
        }}
      </QueryState>
    </Section>
  );
}
