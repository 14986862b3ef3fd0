import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { type Bytes, utf8 } from "../bytes";
import { AppError } from "../errors";
import { LABEL_PREFIX } from "./hash";

declare const secretBrand: unique symbol;

/** 32 bytes that must never leave the device in the clear. Branded, so that no public value fits in its place. */
export type Secret = Bytes & { readonly [secretBrand]: true };

export const SECRET_BYTES = 32;

const hasSecretLength = (bytes: Bytes): bytes is Secret => bytes.length === SECRET_BYTES;

/** @throws AppError `malformed` unless there are exactly 32 bytes. */
export function toSecret(bytes: Uint8Array): Secret {
  const copy = new Uint8Array(bytes);
  if (!hasSecretLength(copy)) throw new AppError("malformed");
  return copy;
}

export function randomBytes(count: number): Bytes {
  return crypto.getRandomValues(new Uint8Array(count));
}

export const randomSecret = () => toSecret(randomBytes(SECRET_BYTES));

/** A key for one use of uniformly random material: HKDF-SHA-256 with no salt and the use's label as info. */
export function derive(material: Uint8Array, use: string): Secret {
  return toSecret(hkdf(sha256, material, undefined, utf8(LABEL_PREFIX + use), SECRET_BYTES));
}
