import type { EncryptedPart } from "@/protocol/crypto/file-stream";
import type { Hash } from "@/protocol/crypto/hash";
import { AppError, isAppError } from "@/protocol/errors";
import { PART_BYTES, partCount, partPath } from "@/protocol/files/parts";
import { mediaTypeSchema, type StoredFile } from "@/protocol/files/stored-file";
import { fetchRoute } from "../connection";
import type { Session } from "../session";
import { encryptInBackground } from "./encrypt";
import { fitName } from "./names";
import { persist, type TransferOptions } from "./persist";

/** HTTP/1.1 allows six connections, and the rest of the app needs some. */
const LANES = 2;

/** @throws AppError `file_unreadable` */
export async function readSlice(file: Blob, start: number, end: number) {
  // A browser refuses to read a folder, or a file that has changed or moved since it was chosen.
  const buffer = await file
    .slice(start, end)
    .arrayBuffer()
    .catch(() => null);
  if (buffer?.byteLength !== end - start) throw new AppError("file_unreadable");
  return new Uint8Array(buffer);
}

/** Frees the quota at once. If the server cannot be told, it sweeps the upload as abandoned. */
export const discardUpload = ({ api }: Session, id: string) =>
  api.files.cancelUpload.mutate({ id }).catch(() => undefined);

/** After such a failure there is nothing to carry on from: another try needs a new id and key. */
export const mustStartAfresh = (error: unknown) => isAppError(error, "upload_gone", "file_unreadable", "script_failed");

/** One file under one id and one key. After a failure, `send` carries on from the parts that have not arrived. */
export function createUpload(session: Session, file: File) {
  const id = crypto.randomUUID();
  const sizeBytes = file.size;
  let encryption: Awaited<ReturnType<typeof encryptInBackground>> | undefined;
  /** Encrypted but not acknowledged. These very bytes are sent again: no part is ever encrypted twice. */
  const unsent: EncryptedPart[] = [];
  const digests: Hash[] = [];
  let sentParts = 0;

  async function sendParts(parts: AsyncGenerator<EncryptedPart>, { signal, onProgress }: TransferOptions) {
    const failures: unknown[] = [];
    async function lane() {
      while (failures.length === 0) {
        const part: EncryptedPart | undefined = unsent.shift() ?? (await parts.next()).value;
        if (!part) return;
        try {
          // Of a body given as bytes, Chromium keeps copies that its collector is slow to free.
          const init = { method: "PUT", body: new Blob([part.bytes]), signal };
          await persist(() => fetchRoute(session, partPath(id, part.index), init), signal);
        } catch (error) {
          unsent.push(part);
          throw error;
        }
        digests[part.index] = part.digest;
        sentParts++;
        onProgress?.(Math.min(sentParts * PART_BYTES, sizeBytes));
      }
    }
    await Promise.all(Array.from({ length: LANES }, () => lane().catch((error: unknown) => failures.push(error))));
    if (failures.length > 0) throw failures[0];
    if (sentParts < partCount(sizeBytes)) throw new AppError("file_unreadable");
  }

  return {
    /** @throws AppError `file_too_large`, `quota_exceeded`, `file_unreadable` or `upload_gone`, or the signal's reason */
    async send(options: TransferOptions = {}): Promise<StoredFile> {
      await persist(() => session.api.files.beginUpload.mutate({ id, sizeBytes }), options.signal);
      encryption ??= await encryptInBackground({ communityId: session.community.id, id, sizeBytes }, (start, end) =>
        readSlice(file, start, end),
      );
      try {
        await sendParts(encryption.parts, options);
        await persist(() => session.api.files.finishUpload.mutate({ id }), options.signal);
      } catch (error) {
        // Every part was acknowledged, so one that is missing was swept between two tries.
        throw isAppError(error, "not_found", "upload_incomplete") ? new AppError("upload_gone") : error;
      }
      const type = mediaTypeSchema.safeParse(file.type).data ?? "";
      return { id, name: fitName(file.name), type, sizeBytes, key: encryption.key, digests };
    },

    discard: () => discardUpload(session, id),
  };
}

/** Encrypts and uploads a file. The server keeps it only if it then becomes a document or an attachment. */
export async function uploadFile(session: Session, file: File, options?: TransferOptions): Promise<StoredFile> {
  const upload = createUpload(session, file);
  try {
    return await upload.send(options);
  } catch (error) {
    await upload.discard();
    throw error;
  }
}
