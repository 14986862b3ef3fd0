import { FileIcon, RotateCw, X } from "lucide-react";
import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import { visibleName } from "@/client/files/names";
import type { QueuedUpload } from "@/client/files/upload-queue";
import type { Thumbnail } from "@/protocol/files/attachment";
import { IconButton } from "../ui/button";
import { Progress } from "../ui/progress";
import { useErrorText } from "../ui/use-error-text";
import { useSizeText } from "../ui/use-size-text";
import { thumbnailUrl } from "./thumbnail";

type Upload = Omit<QueuedUpload, "key" | "cancel" | "retry"> &
  Partial<Pick<QueuedUpload, "cancel" | "retry">> & { thumbnail?: Thumbnail };

/** The inside of a list item, in a flex row. `children` go under the file's name. */
export function UploadRow({ upload, children }: { upload: Upload; children?: ReactNode }) {
  const t = useTranslations("files");
  const sizeText = useSizeText();
  const errorText = useErrorText();
  const { sizeBytes, state, doneBytes, thumbnail, cancel, retry } = upload;
  const name = visibleName(upload.name);
  const progress = t("progress", { done: sizeText(doneBytes), total: sizeText(sizeBytes) });

  return (
    <>
      {thumbnail ? (
        <img src={thumbnailUrl(thumbnail)} alt="" className="size-10 shrink-0 rounded-lg object-cover" />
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
        {children}
      </div>
      {state === "failed" && retry && (
        <IconButton label={t("retry", { name })} icon={RotateCw} size="sm" onClick={retry} />
      )}
      {cancel && (
        <IconButton label={t(state === "done" ? "remove" : "cancel", { name })} icon={X} size="sm" onClick={cancel} />
      )}
    </>
  );
}
