/** The recovery key: 160 random bits and a 20-bit checksum, as 36 characters of Crockford's base32. */
import { base32crockford } from "@scure/base";
import { type Bytes, toBase64 } from "../bytes";
import { derive, randomBytes } from "../crypto/secret";
import { AppError } from "../errors";
import type { Opener } from "./account-key";

const KEY_BYTES = 20;
const KEY_CHARS = 32;
const CHECKSUM_CHARS = 4;

/** `proof` shows the server that the member has the key, and does not open the wrap. */
export type RecoveryKey = Opener & { text: string; proof: string };

/** Groups of four, for reading aloud and copying by hand. */
export const inGroups = (code: string) => code.replace(/.{4}(?=.)/g, "$&-");

/** What was meant by a typed code, whatever its case, spacing and look-alike letters. */
export function asCrockford(typed: string): string {
  return typed
    .normalize("NFKC")
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/O/g, "0")
    .replace(/[IL]/g, "1");
}

function recoveryKeyFrom(material: Bytes): RecoveryKey {
  const checksum = base32crockford.encode(derive(material, "recovery-checksum")).slice(0, CHECKSUM_CHARS);
  return {
    purpose: "recovery-wrap",
    material,
    text: inGroups(base32crockford.encode(material) + checksum),
    proof: toBase64(derive(material, "recovery-proof")),
  };
}

export const newRecoveryKey = () => recoveryKeyFrom(randomBytes(KEY_BYTES));

/** @throws AppError `recovery_key_mistyped` */
export function parseRecoveryKey(typed: string): RecoveryKey {
  const code = asCrockford(typed);
  if (code.length === KEY_CHARS + CHECKSUM_CHARS && /^[0-9A-HJKMNP-TV-Z]+$/.test(code)) {
    const key = recoveryKeyFrom(new Uint8Array(base32crockford.decode(code.slice(0, KEY_CHARS))));
    if (key.text === inGroups(code)) return key;
  }
  throw new AppError("recovery_key_mistyped");
}
