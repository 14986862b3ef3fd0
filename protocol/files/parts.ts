/** How a file is cut into the parts that are uploaded, stored and fetched. Its size alone decides. */
import { CHUNK_BYTES, encryptedLength, HEADER_BYTES, TAG_BYTES } from "../crypto/cobblestone";

/** A constant of the stored format: no file records it, so with another value none would open. */
export const CHUNKS_PER_PART = 256;
export const PART_BYTES = CHUNKS_PER_PART * CHUNK_BYTES;

/** The last part is always short, and may hold nothing: that is how a reader knows that none is missing. */
export const partCount = (sizeBytes: number) => Math.floor(sizeBytes / PART_BYTES) + 1;

/** The first part begins with the stream's header. */
export function encryptedPartBytes(sizeBytes: number, index: number): number {
  const body =
    index < partCount(sizeBytes) - 1
      ? CHUNKS_PER_PART * (CHUNK_BYTES + TAG_BYTES)
      : encryptedLength(sizeBytes % PART_BYTES) - HEADER_BYTES;
  return body + (index === 0 ? HEADER_BYTES : 0);
}

export const partPath = (fileId: string, index: number) => `/api/files/${fileId}/parts/${index}`;
