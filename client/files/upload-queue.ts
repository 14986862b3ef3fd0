import type { StoredFile } from "@/protocol/files/stored-file";
import { takeTurns } from "../in-turn";
import type { Session } from "../session";
import { watched } from "../watched";
import { createUpload, mustStartAfresh } from "./upload";

export type QueuedUpload = {
  key: string;
  name: string;
  sizeBytes: number;
  state: "waiting" | "sending" | "failed" | "done";
  doneBytes: number;
  error?: unknown;
  cancel(): void;
  retry(): void;
};

/** What to do once the parts have arrived. The upload then leaves the list. */
type Finish = (stored: StoredFile) => Promise<void>;

/** Uploads files one after another, so that memory stays flat however many are chosen. */
export function createUploadQueue(session: Session) {
  const uploads = watched<QueuedUpload[]>([]);
  const inTurn = takeTurns();
  const forget = (key: string) => uploads.set(uploads.get().filter((upload) => upload.key !== key));

  function add(file: File, finish: Finish): void {
    const key = crypto.randomUUID();
    const cancelled = new AbortController();
    const { signal } = cancelled;
    let upload = createUpload(session, file);
    const update = (change: Partial<QueuedUpload>) =>
      uploads.set(uploads.get().map((other) => (other.key === key ? { ...other, ...change } : other)));

    async function attempt() {
      if (signal.aborted) return;
      update({ state: "sending" });
      try {
        const stored = await upload.send({ signal, onProgress: (doneBytes) => update({ doneBytes }) });
        signal.throwIfAborted();
        await finish(stored);
        forget(key);
      } catch (error) {
        update({ state: "failed", error });
        if (!signal.aborted && !mustStartAfresh(error)) return;
        void upload.discard();
        upload = createUpload(session, file);
        update({ doneBytes: 0 });
      }
    }

    function cancel() {
      cancelled.abort();
      forget(key);
      void upload.discard();
    }

    function retry() {
      update({ state: "waiting", error: undefined });
      void inTurn(attempt);
    }

    uploads.set([
      ...uploads.get(),
      { key, name: file.name, sizeBytes: file.size, state: "waiting", doneBytes: 0, cancel, retry },
    ]);
    void inTurn(attempt);
  }

  return { get: uploads.get, subscribe: uploads.subscribe, add };
}
