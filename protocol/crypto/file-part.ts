/** One part of a file: a run of chunks, and its digest. */
import { type Bytes, toBase64 } from "../bytes";
import { encryptRunInto, type MessageCipher, type Run } from "./cobblestone";
import type { Hash } from "./hash";

export async function digestOf(bytes: Bytes): Promise<Hash> {
  return toBase64(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));
}

/** `bytes` has the length of the encrypted part, and ends in the plain text. */
type PlainPart = { cipher: MessageCipher; run: Run; bytes: Bytes; plainLength: number };

/** In place, since fresh memory can cost more than the cipher does. */
export async function encryptPart({ cipher, run, bytes, plainLength }: PlainPart) {
  const header = run.firstChunk === 0 ? cipher.header : new Uint8Array();
  bytes.set(header);
  await encryptRunInto(bytes.subarray(header.length), cipher, bytes.subarray(bytes.length - plainLength), run);
  return { bytes, digest: await digestOf(bytes) };
}
