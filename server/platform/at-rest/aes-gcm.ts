import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { frame } from "@/protocol/bytes";

const nonceBytes = 12;
const tagBytes = 16;

/** AES-256-GCM under a random nonce, as base64url of nonce, ciphertext and tag. */
export function encryptText(key: Uint8Array, context: string[], text: string): string {
  const nonce = randomBytes(nonceBytes);
  const cipher = createCipheriv("aes-256-gcm", key, nonce).setAAD(frame(...context));
  return Buffer.concat([nonce, cipher.update(text, "utf8"), cipher.final(), cipher.getAuthTag()]).toString("base64url");
}

/** Null unless the key, the context and every byte are those that were encrypted. */
export function decryptText(key: Uint8Array, context: string[], encrypted: string): string | null {
  const bytes = Buffer.from(encrypted, "base64url");
  if (bytes.length < nonceBytes + tagBytes) return null;
  const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, nonceBytes), { authTagLength: tagBytes });
  decipher.setAAD(frame(...context)).setAuthTag(bytes.subarray(-tagBytes));
  try {
    return Buffer.concat([decipher.update(bytes.subarray(nonceBytes, -tagBytes)), decipher.final()]).toString("utf8");
  } catch {
    return null;
  }
}
