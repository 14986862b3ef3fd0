import { useSyncExternalStore } from "react";
import { useTranslations } from "use-intl";
import { fileContent } from "@/client/files/download";
import { watched } from "@/client/watched";
import { isAppError } from "@/protocol/errors";
import type { StoredFile } from "@/protocol/files/stored-file";
import { useSession } from "../session/session";
import { useToast } from "../ui/toast";
import { useErrorText } from "../ui/use-error-text";
import { wasCancelled } from "../ui/use-long-task";
import { saveStream } from "./save-stream";

type Running = { doneBytes: number; cancel: () => void };

/** By file id, and outside React: a download goes on when its row scrolls away, and is found there again. */
const downloads = watched<Record<string, Running | undefined>>({});

export function useFileErrorText(): (error: unknown) => string {
  const t = useTranslations("files");
  const errorText = useErrorText();
  return (error) => (isAppError(error, "not_found") ? t("gone") : errorText(error));
}

export function useDownload(file: StoredFile) {
  const session = useSession();
  const toast = useToast();
  const errorText = useFileErrorText();
  const running = useSyncExternalStore(downloads.subscribe, () => downloads.get()[file.id]);
  const show = (state?: Running) => downloads.update({ [file.id]: state });

  async function start(): Promise<void> {
    if (downloads.get()[file.id]) return;
    const cancelled = new AbortController();
    const { signal } = cancelled;
    const onProgress = (doneBytes: number) => show({ doneBytes, cancel: () => cancelled.abort() });
    onProgress(0);
    try {
      const content = fileContent(session, file, { signal, onProgress });
      await saveStream({ name: file.name, sizeBytes: file.sizeBytes, content }, signal);
    } catch (error) {
      if (!wasCancelled(error)) toast(errorText(error), { tone: "danger" });
    } finally {
      cancelled.abort();
      show();
    }
  }

  return { running, start };
}
