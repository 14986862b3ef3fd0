import { base64urlnopad } from "@scure/base";
import * as z from "zod";
import { AppError } from "./errors";

/** Bytes that WebCrypto, fetch and Prisma all accept. */
export type Bytes = Uint8Array<ArrayBuffer>;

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
  return base64urlnopad.encode(bytes);
}

/** @throws AppError `malformed` */
export function fromBase64(text: string): Bytes {
  try {
    return new Uint8Array(base64urlnopad.decode(text));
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
  return concat(...parts.map((part) => (typeof part === "string" ? utf8(part) : part)).flatMap(withLength));
}

const withLength = (part: Uint8Array) => [uint32(part.length), part];

/** Takes the same time wherever the first difference lies. */
export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.reduce((difference, byte, index) => difference | (byte ^ (b[index] ?? 0)), 0) === 0;
}
