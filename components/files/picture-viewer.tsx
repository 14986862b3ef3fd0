import { Download } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";
import { useTranslations } from "use-intl";
import { readFile } from "@/client/files/download";
import { visibleName } from "@/client/files/names";
import { drawableCopy } from "@/client/files/pictures/picture";
import type { Thumbnail } from "@/protocol/files/attachment";
import type { StoredFile } from "@/protocol/files/stored-file";
import { limits } from "@/protocol/limits";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { saveFile } from "../ui/save-file";
import { thumbnailUrl } from "./thumbnail";
import { useFileErrorText } from "./use-download";

/** Shows the thumbnail until the picture itself has arrived. Only for a file that `isPicture`. */
export function PictureViewer({ file, thumbnail }: { file: StoredFile; thumbnail: Thumbnail }) {
  const t = useTranslations("files");
  const session = useSession();
  const errorText = useFileErrorText();
  const [picture, setPicture] = useState<{ blob: Blob; url?: string }>();
  const [error, setError] = useState<unknown>();
  const name = visibleName(file.name);

  const load = useEffectEvent(async (signal: AbortSignal) => {
    const blob = new Blob([await readFile(session, file, { signal })], { type: file.type });
    const copy = drawableCopy(new Uint8Array(await blob.arrayBuffer()));
    signal.throwIfAborted();
    if (!copy) return setPicture({ blob });
    const url = URL.createObjectURL(new Blob([copy], { type: file.type }));
    signal.addEventListener("abort", () => URL.revokeObjectURL(url));
    setPicture({ blob, url });
  });
  useEffect(() => {
    const closed = new AbortController();
    load(closed.signal).catch((failure: unknown) => closed.signal.aborted || setError(failure));
    return () => closed.abort();
  }, []);

  if (error) return <Notice tone="danger">{errorText(error)}</Notice>;
  return (
    <>
      {picture && !picture.url ? (
        <Notice>{t("notDrawn", { megapixels: limits.picturePixels / 1e6 })}</Notice>
      ) : (
        <img src={picture?.url ?? thumbnailUrl(thumbnail)} alt={name} className="max-h-[65dvh] w-full object-contain" />
      )}
      <Button
        icon={Download}
        pending={!picture}
        className="self-end"
        onClick={() => picture && saveFile(name, picture.blob)}
      >
        {t("saveCopy")}
      </Button>
    </>
  );
}
