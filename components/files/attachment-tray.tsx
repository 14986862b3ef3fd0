import { Paperclip } from "lucide-react";
import { useTranslations } from "use-intl";
import { visibleName } from "@/client/files/names";
import { FileInput } from "./file-input";
import { MetadataNote } from "./metadata-note";
import { UploadRow } from "./upload-row";
import type { Attachments } from "./use-attachments";

export function AttachmentTray({ attachments }: { attachments: Attachments }) {
  const t = useTranslations("files");
  const { files, excessText, retry, remove, setUntouched } = attachments;
  if (files.length === 0) return null;
  const revealing = files.filter(({ metadata }) => metadata === "stuck" || metadata === "kept").length;
  return (
    <>
      <ul aria-label={t("attachments")} className="flex max-h-48 flex-col gap-1.5 overflow-y-auto">
        {files.map((file) => (
          // A file that is prepared again gets a new id, but keeps its place and the focus.
          <li key={file.queuedAtMs} className="flex items-center gap-2 rounded-control bg-sunken p-1.5">
            <UploadRow upload={{ ...file, retry: () => retry(file), cancel: () => remove(file) }}>
              <MetadataNote
                name={visibleName(file.name)}
                metadata={file.metadata}
                onUntouched={file.chosen && ((untouched) => setUntouched(file, untouched))}
              />
            </UploadRow>
          </li>
        ))}
      </ul>
      {/* A file's own warning may be scrolled out of sight. */}
      {files.length > 1 && revealing > 0 && (
        <p className="px-2 text-sm font-medium text-warning">{t("metadata.someRemain", { count: revealing })}</p>
      )}
      {excessText && (
        <p role="alert" className="px-2 text-sm text-danger">
          {excessText}
        </p>
      )}
    </>
  );
}

export function AttachButton({ attachments }: { attachments: Attachments }) {
  const t = useTranslations("files");
  return (
    <FileInput label={t("attach")} onFiles={attachments.add} className="size-11 text-ink hover:bg-sunken">
      <Paperclip className="size-5" />
    </FileInput>
  );
}
