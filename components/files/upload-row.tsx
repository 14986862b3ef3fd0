import { FileIcon, RotateCw, X } from "lucide-react";
import { useTranslations } from "use-intl";
import { visibleName } from "@/client/files/names";
import type { QueuedUpload } from "@/client/files/upload-queue";
import { IconButton } from "../ui/button";
import { Progress } from "../ui/progress";
import { useErrorText } from "../ui/use-error-text";
import { thumbnailUrl } from "./thumbnail";
import { useSizeText } from "./use-size-text";

/** The inside of a list item, in a flex row. */
export function UploadRow({ upload }: { upload: QueuedUpload }) {
  const t = useTranslations("files");
  const sizeText = useSizeText();
  const errorText = useErrorText();
  const { sizeBytes, state, doneBytes, result } = upload;
  const name = visibleName(upload.name);
  const progress = t("progress", { done: sizeText(doneBytes), total: sizeText(sizeBytes) });

  return (
    <>
      {result?.thumbnail ? (
        <img src={thumbnailUrl(result.thumbnail)} alt="" className="size-10 shrink-0 rounded-lg object-cover" />
      ) : (
        <FileIcon aria-hidden className="m-2.5 size-5 shrink-0 text-muted" />
      )}
      <div className="min-w-0 flex-1 text-sm">
        {state === "waiting" || state === "sending" ? (
          <Progress
            label={name}
            value={doneBytes}
            max={sizeBytes}
            detail={state === "waiting" ? t("waiting") : progress}
          />
        ) : (
          <p className="user-text font-medium">{name}</p>
        )}
        {state === "done" && <p className="text-muted">{sizeText(sizeBytes)}</p>}
        {state === "failed" && (
          <p role="alert" className="text-danger">
            {errorText(upload.error)}
          </p>
        )}
      </div>
      {state === "failed" && (
        <IconButton label={t("retry", { name })} icon={RotateCw} size="sm" onClick={upload.retry} />
      )}
      <IconButton
        label={t(state === "done" ? "remove" : "cancel", { name })}
        icon={X}
        size="sm"
        onClick={upload.cancel}
      />
    </>
  );
}
