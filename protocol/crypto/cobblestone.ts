/** Cobblestone-256 (c2sp.org/chunked-encryption): AES-256-GCM in chunks under a single-use, committed key. */
import { type Bytes, concat, sameBytes, utf8 } from "../bytes";
import { AppError } from "../errors";
import { randomBytes, type Secret } from "./secret";

export const CHUNK_BYTES = 16_384;
export const TAG_BYTES = 16;
const SALT_BYTES = 24;
const COMMITMENT_BYTES = 32;
/** The salt and the commitment, which precede the chunks. */
export const HEADER_BYTES = SALT_BYTES + COMMITMENT_BYTES;
const INFO_PREFIX = utf8("c2sp.org/chunked-encryption@v1+AEAD_AES_256_GCM\0");
/** Room for the first block of output, with which the second block's input begins. */
const NO_BLOCK = new Uint8Array(64);
const FIRST_COUNTER = Uint8Array.of(1);

/** An input key, imported once for any number of messages. */
export type InputKey = { readonly hmac: CryptoKey };

/** The key of one message. */
export type MessageCipher = { readonly header: Bytes; readonly aes: CryptoKey; readonly baseNonce: Bytes };

export async function importInputKey(secret: Secret): Promise<InputKey> {
  return { hmac: await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-512" }, false, ["sign"]) };
}

/** A cipher for one new message. Only a known-answer test has reason to choose the salt. */
export async function newCipher(key: InputKey, context: Bytes, salt = randomBytes(SALT_BYTES)): Promise<MessageCipher> {
  // HKDF-Expand by hand, two blocks of it: WebCrypto's HKDF always extracts first.
  const input = concat(NO_BLOCK, INFO_PREFIX, salt, context, FIRST_COUNTER);
  const first = new Uint8Array(await crypto.subtle.sign("HMAC", key.hmac, input.subarray(NO_BLOCK.length)));
  input.set(first);
  input[input.length - 1] = 2;
  const [second, aes] = await Promise.all([
    crypto.subtle.sign("HMAC", key.hmac, input),
    crypto.subtle.importKey("raw", first.subarray(0, 32), "AES-GCM", false, ["encrypt", "decrypt"]),
  ]);
  const header = concat(salt, first.subarray(44), new Uint8Array(second, 0, 12));
  return { header, aes, baseNonce: first.subarray(32, 44) };
}

/** The cipher of the message that begins with these bytes. @throws AppError `verification_failed` */
export async function cipherOf(key: InputKey, context: Bytes, start: Bytes): Promise<MessageCipher> {
  const cipher = await newCipher(key, context, start.subarray(0, SALT_BYTES));
  if (!sameBytes(cipher.header, start.subarray(0, HEADER_BYTES))) throw new AppError("verification_failed");
  return cipher;
}

function gcmParameters({ baseNonce }: MessageCipher, chunkIndex: number): AesGcmParams {
  if (chunkIndex === 0) return { name: "AES-GCM", iv: baseNonce };
  const iv = baseNonce.slice();
  const view = new DataView(iv.buffer);
  view.setBigUint64(4, view.getBigUint64(4) ^ BigInt(chunkIndex));
  return { name: "AES-GCM", iv };
}

/** Where a run of chunks lies in its message. Every run but the last is a whole number of chunks. */
export type Run = { firstChunk: number; last: boolean };

/** The last run ends in a chunk that is shorter than the others, and may be empty. */
function cut(bytes: Bytes, chunkBytes: number, last: boolean): Bytes[] {
  if (!last && bytes.length % chunkBytes !== 0) throw new AppError("verification_failed");
  const count = Math.floor(bytes.length / chunkBytes) + (last ? 1 : 0);
  return Array.from({ length: count }, (_, index) => bytes.subarray(index * chunkBytes, (index + 1) * chunkBytes));
}

function join(buffers: ArrayBuffer[]): Bytes {
  const [first, ...rest] = buffers.map((buffer) => new Uint8Array(buffer));
  return first && rest.length === 0 ? first : concat(first ?? new Uint8Array(), ...rest);
}

/**
 * Encrypting different bytes as the same chunk of the same cipher would reuse a nonce: never do that.
 * @param target Of the encrypted run's length. `plain` may be its end.
 */
export async function encryptRunInto(target: Bytes, cipher: MessageCipher, plain: Bytes, { firstChunk, last }: Run) {
  for (const [index, chunk] of cut(plain, CHUNK_BYTES, last).entries()) {
    const sealed = await crypto.subtle.encrypt(gcmParameters(cipher, firstChunk + index), cipher.aes, chunk);
    target.set(new Uint8Array(sealed), index * (CHUNK_BYTES + TAG_BYTES));
  }
}

/** @throws AppError `verification_failed`, also for a last run that stops on a full chunk, which is truncation. */
export async function decryptRun(cipher: MessageCipher, sealed: Bytes, { firstChunk, last }: Run): Promise<Bytes> {
  const chunks = cut(sealed, CHUNK_BYTES + TAG_BYTES, last).map((chunk, index) =>
    crypto.subtle.decrypt(gcmParameters(cipher, firstChunk + index), cipher.aes, chunk),
  );
  try {
    return join(await Promise.all(chunks));
  } catch {
    throw new AppError("verification_failed");
  }
}

const WHOLE: Run = { firstChunk: 0, last: true };

export async function encrypt(key: InputKey, context: Bytes, plain: Bytes): Promise<Bytes> {
  const cipher = await newCipher(key, context);
  const sealed = new Uint8Array(encryptedLength(plain.length));
  sealed.set(cipher.header);
  await encryptRunInto(sealed.subarray(HEADER_BYTES), cipher, plain, WHOLE);
  return sealed;
}

/** @throws AppError `verification_failed` */
export async function decrypt(key: InputKey, context: Bytes, sealed: Bytes): Promise<Bytes> {
  return decryptRun(await cipherOf(key, context, sealed), sealed.subarray(HEADER_BYTES), WHOLE);
}

export function encryptedLength(plainLength: number): number {
  return HEADER_BYTES + plainLength + (Math.floor(plainLength / CHUNK_BYTES) + 1) * TAG_BYTES;
}
