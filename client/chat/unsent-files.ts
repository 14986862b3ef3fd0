/**
 * The files that were added to a chat and have not gone out. One belongs to the outbox's message that names it, and
 * otherwise to the chat's draft. Each uploads as soon as it can. The device keeps an encrypted copy until the message is
 * sent, so a file outlasts a reload, a spell offline and the server's sweep of old uploads.
 */
import * as z from "zod";
import { AppError, isAppError } from "@/protocol/errors";
import { type Attachment, attachmentSchema, type Thumbnail } from "@/protocol/files/attachment";
import { storedFileSchema } from "@/protocol/files/stored-file";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { sumOf } from "@/protocol/sum-of";
import { dropCopy, keepCopy, readCopy } from "../device/file-copies";
import { createShelf, inOneTab } from "../device/shelf";
import type { Metadata } from "../files/pictures/picture";
import { createUpload, discardUpload, mustStartAfresh } from "../files/upload";
import type { QueuedUpload } from "../files/upload-queue";
import { takeTurns } from "../in-turn";
import { perSession, type Session } from "../session";
import { watched } from "../watched";

const keptSchema = z.object({
  version: z.literal(1),
  id: idSchema,
  queuedAtMs: z.number(),
  chatId: idSchema,
  name: z.string(),
  type: z.string(),
  sizeBytes: z.number(),
  thumbnail: attachmentSchema.shape.thumbnail,
  /** What became of a picture's location and camera data. */
  metadata: z.enum(["removed", "kept", "stuck"]).optional(),
  copied: z.boolean(),
  uploaded: storedFileSchema.optional(),
});
type Kept = z.infer<typeof keptSchema>;

/** Makes the file that is to be sent out of the one that was chosen. */
type Prepare = (chosen: File) => Promise<{ file: File; thumbnail?: Thumbnail; metadata?: Metadata }>;

/** What only this tab knows of a file. */
type Here = {
  cancelled: AbortController;
  chosen?: File;
  preparing?: boolean;
  prepare?: () => Promise<void>;
  file?: File;
  upload?: ReturnType<typeof createUpload>;
  result?: Promise<Attachment>;
  progress?: Partial<Pick<QueuedUpload, "state" | "doneBytes" | "error">>;
};

export type UnsentFile = Kept &
  Pick<QueuedUpload, "state" | "doneBytes" | "error"> &
  Pick<Here, "chosen" | "preparing"> & { /** Closing this tab now would lose it. */ onlyHere: boolean };

const describe = ({ name, type, size }: File) => ({ name, type, sizeBytes: size });

function createUnsentFiles(session: Session) {
  const { store } = session;
  const shelf = createShelf(session, "unsent-file", keptSchema);
  const state = watched<UnsentFile[]>([]);
  const local = new Map<string, Here>();
  const turns = new Map<string, ReturnType<typeof takeTurns>>();

  function show() {
    state.set(
      shelf.get().map((kept) => {
        const { chosen, preparing, progress } = local.get(kept.id) ?? {};
        const onlyHere = chosen !== undefined && !kept.copied && !kept.uploaded;
        const stand = kept.uploaded ? ({ state: "done" } as const) : progress;
        return { ...kept, chosen, preparing, onlyHere, state: "waiting", doneBytes: 0, ...stand };
      }),
    );
  }
  shelf.subscribe(show);

  function report(here: Here, progress: Here["progress"]) {
    here.progress = { ...here.progress, ...progress };
    show();
  }

  /** One file of a chat at a time, so that memory stays flat however many are chosen. */
  function inTurn<Result>(chatId: string, work: () => Promise<Result>) {
    const take = turns.get(chatId) ?? takeTurns();
    turns.set(chatId, take);
    return take(work);
  }

  async function transfer(kept: Kept, here: Here) {
    const { signal } = here.cancelled;
    signal.throwIfAborted();
    const upload = (here.upload ??= createUpload(session, here.file ?? (await readCopy(store, kept))));
    const onProgress = (doneBytes: number) => report(here, { state: "sending", doneBytes });
    // Each round waits between its own tries.
    for (;;) {
      report(here, { state: session.live.status === "offline" ? "waiting" : "sending" });
      try {
        return await upload.send({ signal, onProgress });
      } catch (error) {
        if (isAppError(error, "offline", "unavailable")) continue;
        if (signal.aborted || mustStartAfresh(error)) {
          void upload.discard();
          here.upload = undefined;
          report(here, { doneBytes: 0 });
        }
        throw error;
      }
    }
  }

  async function upload(id: string, here: Here): Promise<Attachment> {
    await here.prepare?.();
    await shelf.reread(id);
    const kept = shelf.find(id);
    if (!kept) throw new AppError("file_not_kept");
    const stored = kept.uploaded ?? (await inTurn(kept.chatId, () => transfer(kept, here)));
    here.upload = undefined;
    if (!shelf.find(id)) void discardUpload(session, stored.id);
    else if (!kept.uploaded) await shelf.change(id, (file) => ({ ...file, uploaded: stored }));
    return { ...stored, thumbnail: kept.thumbnail };
  }

  /** Uploads the file unless that is done or under way, in this tab or another. It waits for the network. */
  function uploaded(id: string): Promise<Attachment> {
    const here = local.get(id) ?? { cancelled: new AbortController() };
    local.set(id, here);
    if (here.result) return here.result;
    report(here, { state: "waiting", error: undefined });
    here.result = inOneTab(`unsent-file:${id}`, () => upload(id, here));
    void here.result
      .catch((error: unknown) => report(here, { state: "failed", error }))
      .finally(() => (here.result = undefined));
    return here.result;
  }

  function hasRoomFor({ size }: File) {
    const usedBytes = sumOf(shelf.get(), ({ copied, sizeBytes }) => (copied ? sizeBytes : 0));
    return size <= limits.unsentFileCopyBytes && usedBytes + size <= limits.unsentFileCopiesBytes;
  }

  function add(chatId: string, chosen: File, prepare: Prepare, meanwhile: Partial<Kept> = {}): string {
    const id = crypto.randomUUID();
    const here: Here = { cancelled: new AbortController(), chosen, preparing: true };
    here.prepare = async () => {
      const { file, thumbnail, metadata } = await prepare(chosen);
      await shelf.change(id, (kept) => ({ ...kept, ...describe(file), thumbnail, metadata }));
      Object.assign(here, { file, prepare: undefined, preparing: false });
      show();
      if (!hasRoomFor(file)) return;
      await keepCopy(store, id, file, here.cancelled.signal);
      await shelf.change(id, (kept) => ({ ...kept, copied: true }));
    };
    local.set(id, here);
    const queuedAtMs = shelf.nextTimeMs();
    shelf.show({ version: 1, id, queuedAtMs, chatId, ...describe(chosen), copied: false, ...meanwhile });
    void uploaded(id);
    return id;
  }

  function letGo(id: string) {
    const here = local.get(id);
    here?.cancelled.abort();
    void here?.upload?.discard();
    local.delete(id);
    return dropCopy(store, id);
  }

  /** For a file that its message has taken to the server. */
  async function forget(id: string) {
    shelf.hide(id);
    await letGo(id);
    await shelf.remove(id);
  }

  function remove(id: string): Promise<void> {
    const stored = shelf.find(id)?.uploaded;
    if (stored) void discardUpload(session, stored.id);
    return forget(id);
  }

  return {
    /** Oldest first, of all chats. */
    get: state.get,
    subscribe: state.subscribe,
    open: () => shelf.open((id) => void (shelf.find(id) ?? letGo(id))),
    close: shelf.close,
    add,
    uploaded,
    forget,
    remove,
    /** Prepares a file in another way, in its place and showing `metadata` meanwhile. Only the tab that chose it can. */
    prepareAgain(id: string, prepare: Prepare, metadata: Metadata) {
      const [kept, chosen] = [shelf.find(id), local.get(id)?.chosen];
      if (!kept || !chosen) return;
      void remove(id);
      add(kept.chatId, chosen, prepare, { queuedAtMs: kept.queuedAtMs, thumbnail: kept.thumbnail, metadata });
    },
    /** Lists a file that was uploaded without this. */
    adopt(chatId: string, { thumbnail, ...stored }: Attachment): Promise<void> {
      const { id, name, type, sizeBytes } = stored;
      const kept = { id, queuedAtMs: shelf.nextTimeMs(), chatId, name, type, sizeBytes, thumbnail };
      return shelf.add({ version: 1, ...kept, copied: false, uploaded: stored });
    },
    /** The server may have swept it. If its bytes are at hand, it is uploaded again when next asked for. */
    async doubtUpload(id: string) {
      const kept = shelf.find(id);
      if (!kept?.uploaded || !(kept.copied || local.get(id)?.file)) return;
      await discardUpload(session, kept.uploaded.id);
      await shelf.change(id, (file) => ({ ...file, uploaded: undefined }));
    },
  };
}

export const unsentFilesOf = perSession(createUnsentFiles);
