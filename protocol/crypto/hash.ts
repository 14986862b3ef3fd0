import { sha256 } from "@noble/hashes/sha2.js";
import { type Bytes, fixedBase64Schema, frame, toBase64 } from "../bytes";

export const LABEL_PREFIX = "quiet-hours/v1/";
export const HASH_BYTES = 32;

/** A SHA-256 digest in base64url. Keyrings, generations and log heads are all named by an entry's hash. */
export type Hash = string;
export const hashSchema = fixedBase64Schema(HASH_BYTES);

/** What is signed, hashed or bound: the purpose with the version, the community, then the parts. */
export function labelled(purpose: string, communityId: string, ...parts: (Uint8Array | string)[]): Bytes {
  return frame(LABEL_PREFIX + purpose, communityId, ...parts);
}

export function hash(bytes: Uint8Array): Hash {
  return toBase64(sha256(bytes));
}
