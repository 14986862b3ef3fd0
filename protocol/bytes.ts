import { base64url } from "@scure/base";
import * as z from "zod";
import { AppError } from "./errors";

/** Bytes that WebCrypto, fetch and Prisma all accept. */
export type Bytes = Uint8Array<ArrayBuffer>;

const isBytes = (bytes: Uint8Array): bytes is Bytes => bytes.buffer instanceof ArrayBuffer;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function utf8(text: string): Bytes {
  return encoder.encode(text);
}

/** @throws AppError `malformed` unless the bytes are UTF-8 JSON that fits the schema. */
export function parseJson<Value>(bytes: Uint8Array, schema: z.ZodType<Value>): Value {
  try {
    return schema.parse(JSON.parse(decoder.decode(bytes)));
  } catch {
    throw new AppError("malformed");
  }
}

/** Bytes travel and are named as unpadded base64url. */
export function toBase64(bytes: Uint8Array): string {
  // The padded codec is the one that uses the browser's own.
  return base64url.encode(bytes).slice(0, base64Length(bytes.length));
}

/** @throws AppError `malformed` */
export function fromBase64(text: string): Bytes {
  try {
    if (text.endsWith("=")) throw new AppError("malformed");
    const bytes = base64url.decode(text.padEnd(Math.ceil(text.length / 4) * 4, "="));
    return isBytes(bytes) ? bytes : new Uint8Array(bytes);
  } catch {
    throw new AppError("malformed");
  }
}

const base64Length = (byteCount: number) => Math.ceil((byteCount * 4) / 3);

/** Base64url text of at most so many bytes. */
export function base64Schema(maxBytes: number) {
  return z
    .string()
    .max(base64Length(maxBytes))
    .regex(/^[\w-]*$/);
}

/** Base64url text of exactly so many bytes. */
export function fixedBase64Schema(byteCount: number) {
  return base64Schema(byteCount).min(base64Length(byteCount));
}

export function concat(...parts: Uint8Array[]): Bytes {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export function uint32(value: number): Bytes {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

/** Joins parts so that no two lists give the same bytes: each follows its length, as four big-endian bytes. */
export function frame(...parts: (Uint8Array | string)[]): Bytes {
  // Every field that is opened passes here twice, and an allocation for each part would cost as much as its signature.
  const pieces = parts.map((part) => (typeof part === "string" && BEYOND_ASCII.test(part) ? utf8(part) : part));
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + 4 + length, 0));
  let offset = 0;
  for (const piece of pieces) {
    for (let shift = 24; shift >= 0; shift -= 8) whole[offset++] = piece.length >>> shift;
    if (typeof piece !== "string") whole.set(piece, offset);
    else for (let index = 0; index < piece.length; index++) whole[offset + index] = piece.charCodeAt(index);
    offset += piece.length;
  }
  return whole;
}

const BEYOND_ASCII = /[\u0080-\uffff]/;

/** Takes the same time wherever the first difference lies. */
export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  let difference = a.length ^ b.length;
  for (let index = 0; index < a.length; index++) difference |= (a[index] ?? 0) ^ (b[index] ?? 0);
  return difference === 0;
}
