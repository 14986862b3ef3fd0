import { Download, X } from "lucide-react";
import { useTranslations } from "use-intl";
import { visibleName } from "@/client/files/names";
import type { StoredFile } from "@/protocol/files/stored-file";
import { IconButton } from "../ui/button";
import { Progress } from "../ui/progress";
import { useSizeText } from "../ui/use-size-text";
import { useDownload } from "./use-download";

export function DownloadButton({ file }: { file: StoredFile }) {
  const t = useTranslations("files");
  const { running, start } = useDownload(file);
  const label = t("download", { name: visibleName(file.name) });
  return <IconButton label={label} icon={Download} aria-busy={running && true} onClick={start} />;
}

/** Nothing unless the file is being downloaded. */
export function DownloadProgress({ file }: { file: StoredFile }) {
  const t = useTranslations("files");
  const sizeText = useSizeText();
  const { running } = useDownload(file);
  if (!running) return null;
  const detail = t("progress", { done: sizeText(running.doneBytes), total: sizeText(file.sizeBytes) });
  return (
    <div className="flex w-full items-end gap-1">
      <div className="min-w-0 flex-1 pb-2">
        <Progress label={t("downloading")} value={running.doneBytes} max={file.sizeBytes} detail={detail} />
      </div>
      <IconButton label={t("cancel", { name: visibleName(file.name) })} icon={X} size="sm" onClick={running.cancel} />
    </div>
  );
}
