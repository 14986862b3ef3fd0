import { useTranslations } from "use-intl";
import type { ExportProgress } from "@/client/ledger/export";
import { Button } from "../ui/button";
import { Progress } from "../ui/progress";
import { useErrorToast } from "../ui/use-action";
import { useLongTask } from "../ui/use-long-task";

type Work = (progress: ExportProgress) => Promise<void>;

/** Runs one export at a time, with its progress and a way to stop it. Leaving the page stops it too. */
export function useExport() {
  const t = useTranslations();
  const {
    run,
    pending,
    progress: count = 0,
    cancel,
  } = useLongTask<number, [Work]>((signal, onProgress, work) => work({ signal, onProgress }), useErrorToast());

  const progress = pending && (
    <div className="flex items-end gap-3">
      <div className="flex-1">
        <Progress label={t("ledger.export.working")} detail={t("ledger.export.count", { count })} />
      </div>
      <Button size="sm" onClick={cancel}>
        {t("common.cancel")}
      </Button>
    </div>
  );
  return { run, progress };
}
