import { isAppError } from "@/protocol/errors";
import type { Attachment } from "@/protocol/files/attachment";
import type { StoredFile } from "@/protocol/files/stored-file";
import { takeTurns } from "../in-turn";
import type { Session } from "../session";
import { watched } from "../watched";
import { createUpload, discardUpload } from "./upload";

export type QueuedUpload = {
  key: string;
  name: string;
  sizeBytes: number;
  state: "waiting" | "sending" | "failed" | "done";
  doneBytes: number;
  error?: unknown;
  result?: Attachment;
  cancel(): void;
  retry?(): void;
};

/** What to do once the parts have arrived. An upload stays listed only if this gives an attachment to hold. */
type Finish = (stored: StoredFile) => Promise<Attachment | undefined>;

/** Uploads files one after another, so that memory stays flat however many are chosen. */
export function createUploadQueue(session: Session) {
  const uploads = watched<QueuedUpload[]>([]);
  const inTurn = takeTurns();
  const forget = (keys: string[]) => uploads.set(uploads.get().filter(({ key }) => !keys.includes(key)));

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
        const result = await finish(stored);
        if (result) update({ state: "done", result });
        else forget([key]);
      } catch (error) {
        update({ state: "failed", error });
        if (!signal.aborted && !isAppError(error, "upload_gone", "file_unreadable", "script_failed")) return;
        // Nothing to carry on from: another try starts afresh, under a new id and key.
        void upload.discard();
        upload = createUpload(session, file);
        update({ doneBytes: 0 });
      }
    }

    function cancel() {
      cancelled.abort();
      forget([key]);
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

  /** Lists an attachment that was uploaded earlier. */
  function hold(result: Attachment): void {
    const { id: key, name, sizeBytes } = result;
    function cancel() {
      forget([key]);
      void discardUpload(session, key);
    }
    forget([key]);
    uploads.set([...uploads.get(), { key, name, sizeBytes, state: "done", doneBytes: sizeBytes, result, cancel }]);
  }

  return { get: uploads.get, subscribe: uploads.subscribe, add, hold, forget };
}

export type UploadQueue = ReturnType<typeof createUploadQueue>;
