import { useMemo, useState } from "react";
import { useTranslations } from "use-intl";
import { visibleName } from "@/client/files/names";
import type { Attachment } from "@/protocol/files/attachment";
import { Dialog } from "../ui/dialog";
import { lazyPart } from "../ui/lazy";
import { useSizeText } from "../ui/use-size-text";
import { DownloadButton, DownloadProgress } from "./download-button";
import { drawableThumbnail, isPicture, thumbnailUrl } from "./thumbnail";

const PictureViewer = lazyPart(() => import("./picture-viewer").then((module) => module.PictureViewer));

function Picture({ file }: { file: Attachment }) {
  const t = useTranslations("files");
  const [open, setOpen] = useState(false);
  const thumbnail = useMemo(() => drawableThumbnail(file.thumbnail), [file.thumbnail]);
  if (!thumbnail) return null;
  const name = visibleName(file.name);
  return (
    <>
      <button
        type="button"
        aria-haspopup="dialog"
        aria-label={t("view", { name })}
        className="w-full"
        onClick={() => setOpen(true)}
      >
        {/* Its height is set beforehand, so that the conversation does not jump when it is drawn. */}
        <img
          src={thumbnailUrl(thumbnail)}
          alt={name}
          style={{ aspectRatio: `${thumbnail.width} / ${thumbnail.height}` }}
          className="max-h-72 min-h-11 w-full rounded-t-control object-cover"
        />
      </button>
      <Dialog open={open} onClose={() => setOpen(false)} title={name} wide>
        <PictureViewer file={file} thumbnail={thumbnail} />
      </Dialog>
    </>
  );
}

/** A message's files. A picture shows its thumbnail; every other type, SVG and HTML among them, only downloads. */
export function AttachmentList({ attachments = [] }: { attachments?: Attachment[] }) {
  const t = useTranslations("files");
  const sizeText = useSizeText();
  if (attachments.length === 0) return null;
  return (
    <ul aria-label={t("attachments")} className="my-1 flex w-64 max-w-full flex-col gap-1.5">
      {attachments.map((file, index) => (
        <li key={index} className="flex flex-col rounded-control border bg-surface text-ink">
          {isPicture(file.type, file.sizeBytes) && <Picture file={file} />}
          <div className="flex flex-wrap items-center gap-x-2 py-1 ps-3 pe-1">
            <div className="min-w-0 flex-1 text-sm">
              <p className="user-text font-medium">{visibleName(file.name)}</p>
              <p className="text-muted">{sizeText(file.sizeBytes)}</p>
            </div>
            <DownloadButton file={file} />
            <DownloadProgress file={file} />
          </div>
        </li>
      ))}
    </ul>
  );
}
