import { randomBytes, randomUUID } from "node:crypto";
import { chown, rename, rm, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { argon2id } from "hash-wasm";
import { secretsFolder } from "../settings/secrets";
import type { Settings } from "../settings/settings";
import { flushFolder } from "../system/folders";
import { decryptText, encryptText } from "./aes-gcm";
import { formatKeySet, parseKeySet, type KeySet } from "./key-set";

/** Names the format and so the cost: RFC 9106's second recommendation. */
const protectedMark = "argon2id1";
const cost = { memorySize: 64 * 1024, iterations: 3, parallelism: 4, hashLength: 32 };

/** What a passphrase becomes. It opens the key file, and lives only in memory. */
export type PassphraseKey = { salt: string; key: Uint8Array };

export function keyFilePath(settings: Settings): string {
  return path.join(secretsFolder(settings), "master-key");
}

/** Null if the file is not under a passphrase. */
export function saltOf(fileText: string): string | null {
  const [mark, salt] = fileText.split(":");
  return mark === protectedMark && salt ? salt : null;
}

export async function stretchPassphrase(
  passphrase: string,
  salt = randomBytes(16).toString("base64url"),
): Promise<PassphraseKey> {
  return { salt, key: await argon2id({ ...cost, password: passphrase.normalize("NFC"), salt, outputType: "binary" }) };
}

/** Null if the file is under a passphrase, and not this one. */
export function openKeyFile(fileText: string, passphraseKey: PassphraseKey | null): KeySet | null {
  const salt = saltOf(fileText);
  if (salt === null) return parseKeySet(fileText);
  const text = passphraseKey && decryptText(passphraseKey.key, [protectedMark, salt], fileText.split(":")[2] ?? "");
  return text ? parseKeySet(text) : null;
}

/** Replaces the file in one step, and durably: nothing may be encrypted under a key that a power cut could lose. */
export async function writeKeyFile(file: string, keys: KeySet, passphraseKey: PassphraseKey | null): Promise<void> {
  let text = formatKeySet(keys);
  if (passphraseKey) {
    const header = [protectedMark, passphraseKey.salt];
    text = [...header, encryptText(passphraseKey.key, header, text)].join(":");
  }
  const draft = `${file}.${randomUUID()}.draft`;
  try {
    await writeFile(draft, `${text}\n`, { mode: 0o600, flush: true });
    // An operator who uses sudo must not take the file away from the server's own user.
    const { uid, gid } = await stat(file);
    if (process.getuid?.() === 0) await chown(draft, uid, gid);
    await rename(draft, file);
  } finally {
    await rm(draft, { force: true });
  }
  await flushFolder(path.dirname(file));
}
