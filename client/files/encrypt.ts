import type { Bytes } from "@/protocol/bytes";
import { encryptFile, type FileIdentity } from "@/protocol/crypto/file-stream";
import { PART_BYTES } from "@/protocol/files/parts";
import { runJob, startWorkers } from "../workers/pool";

/** Off the page's thread, unless the file is too small to hold that up. */
export async function encryptInBackground(file: FileIdentity, read: (start: number, end: number) => Promise<Bytes>) {
  if (file.sizeBytes > PART_BYTES) await startWorkers();
  return encryptFile(file, read, runJob);
}
