import { hkdfSync, randomBytes } from "node:crypto";
import { OperatorError } from "../system/errors";

export type KeyVersion = { version: number; secret: string; key: Uint8Array; keyCheck: string };

/** Every version of the master key that is held. The first encrypts; the others only decrypt. */
export type KeySet = [KeyVersion, ...KeyVersion[]];

function keyVersion(version: number, secret: string): KeyVersion {
  const derive = (label: string) => Buffer.from(hkdfSync("sha256", secret, "quiet-hours/v1/master-key", label, 32));
  return { version, secret, key: derive("at rest"), keyCheck: derive("check").toString("base64url") };
}

export function generateKeyVersion(version: number): KeyVersion {
  return keyVersion(version, randomBytes(32).toString("base64url"));
}

/** Reads `2:SECRET,1:SECRET`. A secret with no number is version 1. */
export function parseKeySet(text: string): KeySet {
  const [first, ...rest] = text.split(",").map((item) => {
    const [, version = "1", secret] = /^(?:([1-9]\d{0,5}):)?([^\s:]{32,})$/.exec(item.trim()) ?? [];
    return secret ? keyVersion(Number(version), secret) : null;
  });
  const others = rest.filter((item) => item !== null);
  if (!first || new Set([first, ...others].map(({ version }) => version)).size !== rest.length + 1) {
    throw new OperatorError(
      "The master key must be a secret of at least 32 characters, or several with different version numbers, as in 2:SECRET,1:SECRET.",
    );
  }
  return [first, ...others];
}

export function formatKeySet(keys: KeyVersion[]): string {
  return keys.map(({ version, secret }) => `${version}:${secret}`).join(",");
}
