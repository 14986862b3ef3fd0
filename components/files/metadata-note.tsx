import { useTranslations } from "use-intl";
import type { Metadata } from "@/client/files/pictures/picture";
import { Checkbox } from "../ui/checkbox";

type MetadataNoteProps = {
  name: string;
  metadata: Metadata | undefined;
  /** Left out once the chosen file is no longer at hand. */
  onUntouched?: (untouched: boolean) => void;
};

/** Says what becomes of an attachment's location and camera data, and offers to send it as it was chosen. */
export function MetadataNote({ name, metadata, onUntouched }: MetadataNoteProps) {
  const t = useTranslations("files.metadata");
  if (!metadata) return null;
  return (
    <>
      <p role="status" className={metadata === "removed" ? "text-muted" : "font-medium text-warning"}>
        {t(metadata)}
      </p>
      {onUntouched && metadata !== "stuck" && (
        <Checkbox
          label={t("untouched")}
          aria-label={t("untouchedNamed", { name })}
          className="mt-1 items-center!"
          checked={metadata === "kept"}
          onChange={onUntouched}
        />
      )}
    </>
  );
}
