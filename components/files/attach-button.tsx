import { Paperclip } from "lucide-react";
import { useTranslations } from "use-intl";
import { FileInput } from "./file-input";
import type { Attachments } from "./use-attachments";

export function AttachButton({ attachments }: { attachments: Attachments }) {
  const t = useTranslations("files");
  return (
    <FileInput label={t("attach")} onFiles={attachments.add} className="size-11 text-ink hover:bg-sunken">
      <Paperclip className="size-5" />
    </FileInput>
  );
}
