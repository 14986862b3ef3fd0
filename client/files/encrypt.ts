import type { Bytes } from "@/protocol/bytes";
import { encryptFile, type FileIdentity } from "@/protocol/crypto/file-stream";
import { PART_BYTES } from "@/protocol/files/parts";
import { runJob, startWorkers } from "../workers/pool";

/** Garbage piles up in each worker. A larger file waits for the network anyway, so it gets only one. */
const MOST_BYTES_TO_SPREAD = 12 * PART_BYTES;

/** Off the page's thread, unless the file is too small to hold that up. */
export async function encryptInBackground(file: FileIdentity, read: (start: number, end: number) => Promise<Bytes>) {
  if (file.sizeBytes > PART_BYTES) await startWorkers();
  const workers = file.sizeBytes > MOST_BYTES_TO_SPREAD ? 1 : undefined;
  return encryptFile(file, read, (name, input) => runJob(name, input, workers));
}
