import { useEffect, useRef, useState } from "react";
import { useTranslations } from "use-intl";
import type { ExportProgress } from "@/client/ledger/export";
import { Button } from "../ui/button";
import { Progress } from "../ui/progress";
import { useToastedAction } from "../ui/use-action";

/** Runs one export at a time, with its progress and a way to stop it. Leaving the page stops it too. */
export function useExport() {
  const t = useTranslations();
  const [count, setCount] = useState(0);
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  const { run, pending } = useToastedAction(async (work: (progress: ExportProgress) => Promise<void>) => {
    running.current = new AbortController();
    const { signal } = running.current;
    setCount(0);
    try {
      await work({ signal, onProgress: setCount });
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  });

  const progress = pending && (
    <div className="flex items-end gap-3">
      <div className="flex-1">
        <Progress label={t("ledger.export.working")} detail={t("ledger.export.count", { count })} />
      </div>
      <Button size="sm" onClick={() => running.current?.abort()}>
        {t("common.cancel")}
      </Button>
    </div>
  );
  return { run, progress };
}
