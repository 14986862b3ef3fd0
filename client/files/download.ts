import type { Bytes } from "@/protocol/bytes";
import { decryptFile } from "@/protocol/crypto/file-stream";
import { AppError, isAppError } from "@/protocol/errors";
import { partPath } from "@/protocol/files/parts";
import type { StoredFile } from "@/protocol/files/stored-file";
import { fetchRoute } from "../connection";
import type { Session } from "../session";
import { persist, type TransferOptions } from "./persist";

async function fetchPart(session: Session, path: string, signal: AbortSignal): Promise<Bytes> {
  const response = await fetchRoute(session, path, { signal });
  try {
    return new Uint8Array(await response.arrayBuffer());
  } catch {
    signal.throwIfAborted();
    throw new AppError("offline");
  }
}

/**
 * A file's content in order, a verified part at a time. It is whole only if this ends without throwing.
 * @throws AppError `file_damaged`, `file_missing` or `not_found`, or the signal's reason
 */
export async function* fileContent(
  session: Session,
  file: StoredFile,
  { signal: cancel, onProgress }: TransferOptions = {},
): AsyncGenerator<Bytes> {
  // Stops the parts that were fetched ahead, when the reader gives up or one fails.
  const ended = new AbortController();
  const signal = cancel ? AbortSignal.any([cancel, ended.signal]) : ended.signal;
  const parts = decryptFile({ ...file, communityId: session.community.id }, (index) =>
    persist(() => fetchPart(session, partPath(file.id, index), signal), signal),
  );
  let doneBytes = 0;
  try {
    for await (const bytes of parts) {
      signal.throwIfAborted();
      doneBytes += bytes.length;
      onProgress?.(doneBytes);
      yield bytes;
    }
  } catch (error) {
    throw isAppError(error, "verification_failed", "malformed") ? new AppError("file_damaged") : error;
  } finally {
    ended.abort();
  }
}

/** The whole of a small file, in memory. */
export async function readFile(session: Session, file: StoredFile, options?: TransferOptions): Promise<Blob> {
  const parts: Bytes[] = [];
  for await (const bytes of fileContent(session, file, options)) parts.push(bytes);
  return new Blob(parts);
}

/** Reads on into `held`, and says whether the content ended within the limit. */
export async function hold(content: AsyncIterator<Bytes>, held: Bytes[], limitBytes: number): Promise<boolean> {
  for (let heldBytes = held.reduce((sum, { length }) => sum + length, 0); heldBytes <= limitBytes;) {
    const next = await content.next();
    if (next.done) return true;
    held.push(next.value);
    heldBytes += next.value.length;
  }
  return false;
}
