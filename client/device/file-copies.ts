/** Copies of files in the device's encrypted store, in pieces, so that a large one holds up neither it nor the page. */
import type { Bytes } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { readSlice } from "../files/upload";
import type { EncryptedStore } from "./store";

/** A constant of the stored form. */
const PIECE_BYTES = 1024 * 1024;

const folderOf = (id: string) => `file-copy/${id}/`;

/** @throws AppError `file_unreadable`, or the signal's reason */
export async function keepCopy(store: EncryptedStore, id: string, file: Blob, signal: AbortSignal): Promise<void> {
  for (let start = 0; start < file.size; start += PIECE_BYTES) {
    const piece = await readSlice(file, start, Math.min(start + PIECE_BYTES, file.size));
    signal.throwIfAborted();
    await store.setBytes(folderOf(id) + start, piece);
  }
}

type Described = { id: string; name: string; type: string; sizeBytes: number };

/** @throws AppError `file_not_kept` unless every piece is there */
export async function readCopy(store: EncryptedStore, { id, name, type, sizeBytes }: Described): Promise<File> {
  const pieces: Bytes[] = [];
  for (let start = 0; start < sizeBytes; start += PIECE_BYTES) {
    const piece = await store.getBytes(folderOf(id) + start);
    if (!piece) throw new AppError("file_not_kept");
    pieces.push(piece);
  }
  return new File(pieces, name, { type });
}

export async function dropCopy(store: EncryptedStore, id: string): Promise<void> {
  await Promise.all((await store.keys(folderOf(id))).map((key) => store.delete(key)));
}
