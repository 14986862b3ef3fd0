import { useTranslations } from "use-intl";
import { UploadRow } from "./upload-row";
import type { Attachments } from "./use-attachments";

export function AttachmentTray({ attachments: { uploads, excessText } }: { attachments: Attachments }) {
  const t = useTranslations("files");
  if (uploads.length === 0) return null;
  return (
    <>
      <ul aria-label={t("attachments")} className="flex max-h-48 flex-col gap-1.5 overflow-y-auto">
        {uploads.map((upload) => (
          <li key={upload.key} className="flex items-center gap-2 rounded-control bg-sunken p-1.5">
            <UploadRow upload={upload} />
          </li>
        ))}
      </ul>
      {excessText && (
        <p role="alert" className="px-2 text-sm text-danger">
          {excessText}
        </p>
      )}
    </>
  );
}
