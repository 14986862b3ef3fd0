/** Ed25519, through WebCrypto. */
import { type Bytes, concat, fixedBase64Schema, fromBase64 } from "../bytes";
import type { Secret } from "./secret";

export const SIGNATURE_BYTES = 64;

export const verifyingKeySchema = fixedBase64Schema(32).brand<"VerifyingKey">();
export type VerifyingKey = ReturnType<typeof verifyingKeySchema.parse>;

export type SigningKey = { readonly privateKey: CryptoKey; readonly publicKey: VerifyingKey };

/** WebCrypto takes a seed only inside PKCS #8 (RFC 8410). */
export const PKCS8_PREFIX = Uint8Array.of(48, 46, 2, 1, 0, 48, 5, 6, 3, 43, 101, 112, 4, 34, 4, 32);

export async function signingKeyFrom(seed: Secret): Promise<SigningKey> {
  const privateKey = await crypto.subtle.importKey("pkcs8", concat(PKCS8_PREFIX, seed), "Ed25519", true, ["sign"]);
  const { x } = await crypto.subtle.exportKey("jwk", privateKey);
  return { privateKey, publicKey: verifyingKeySchema.parse(x) };
}

export async function sign(key: SigningKey, message: Bytes): Promise<Bytes> {
  return new Uint8Array(await crypto.subtle.sign("Ed25519", key.privateKey, message));
}

export type Verifier = (signature: Bytes, message: Bytes) => Promise<boolean>;

/** Imports the key on first use, once. Under a key that is no curve point, nothing verifies. */
export function verifierFor(publicKey: VerifyingKey): Verifier {
  let imported: CryptoKey | undefined;
  let importing: Promise<CryptoKey> | undefined;
  return async (signature, message) => {
    try {
      imported ??= await (importing ??= crypto.subtle.importKey("raw", fromBase64(publicKey), "Ed25519", false, [
        "verify",
      ]));
      return await crypto.subtle.verify("Ed25519", imported, signature, message);
    } catch {
      return false;
    }
  };
}

/** `bytes` holds a signature and then its message for each of `signed`. */
type Batch = { signed: { key: VerifyingKey; messageBytes: number }[]; bytes: Bytes };

/** Gives a byte for each signature: 1 if it holds. */
export async function verifyAll({ signed, bytes }: Batch): Promise<{ bytes: Bytes }> {
  const verifiers = new Map<VerifyingKey, Verifier>();
  let offset = 0;
  const take = (count: number) => bytes.subarray(offset, (offset += count));
  const verdicts = signed.map(({ key, messageBytes }) => {
    const verify = verifiers.get(key) ?? verifierFor(key);
    verifiers.set(key, verify);
    return verify(take(SIGNATURE_BYTES), take(messageBytes));
  });
  return { bytes: Uint8Array.from(await Promise.all(verdicts), Number) };
}
