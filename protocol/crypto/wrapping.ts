/** HPKE (RFC 9180) in base mode with MLKEM768-X25519, HKDF-SHA256 and AES-256-GCM. */
import { AEAD_AES_256_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_MLKEM768_X25519, type Key } from "hpke";
import { type Bytes, concat, fixedBase64Schema, fromBase64, toBase64 } from "../bytes";
import { AppError } from "../errors";
import { randomSecret, type Secret, SECRET_BYTES, toSecret } from "./secret";

const ENCAPSULATION_BYTES = 1120;
export const WRAPPED_BYTES = ENCAPSULATION_BYTES + SECRET_BYTES + 16;

export const wrappingKeySchema = fixedBase64Schema(1216).brand<"WrappingKey">();
export type WrappingKey = ReturnType<typeof wrappingKeySchema.parse>;

export type UnwrappingKey = { readonly suite: CipherSuite; readonly privateKey: Key };

async function chooseSuite(): Promise<CipherSuite> {
  try {
    const native = new CipherSuite(KEM_MLKEM768_X25519, KDF_HKDF_SHA256, AEAD_AES_256_GCM);
    await native.DeserializePrivateKey(randomSecret());
    return native;
  } catch {
    const fallback = await import("./wrapping-fallback");
    return new CipherSuite(fallback.KEM_MLKEM768_X25519, KDF_HKDF_SHA256, AEAD_AES_256_GCM);
  }
}

let chosenSuite: CipherSuite | undefined;

/** Remembers only success: a script that failed to load is tried again by the next call. */
async function suite(): Promise<CipherSuite> {
  return (chosenSuite ??= await chooseSuite());
}

/** WebCrypto cannot give the public half of a seed, so making a party's keys always loads the fallback. */
export async function wrappingKeyFrom(seed: Secret): Promise<WrappingKey> {
  const { publicKeyOf } = await import("./wrapping-fallback");
  return wrappingKeySchema.parse(toBase64(publicKeyOf(seed)));
}

export async function unwrappingKeyFrom(seed: Secret): Promise<UnwrappingKey> {
  const chosen = await suite();
  return { suite: chosen, privateKey: await chosen.DeserializePrivateKey(seed, true) };
}

/** @throws AppError `verification_failed` if the key is not a valid public key. */
export async function wrap(key: WrappingKey, info: Bytes, secret: Secret): Promise<Bytes> {
  const chosen = await suite();
  try {
    const sealed = await chosen.Seal(await chosen.DeserializePublicKey(fromBase64(key)), secret, { info });
    return concat(sealed.encapsulatedSecret, sealed.ciphertext);
  } catch {
    throw new AppError("verification_failed");
  }
}

/** @throws AppError `verification_failed` */
export async function unwrap(key: UnwrappingKey, info: Bytes, wrapped: Bytes): Promise<Secret> {
  try {
    const [encapsulation, ciphertext] = [wrapped.slice(0, ENCAPSULATION_BYTES), wrapped.slice(ENCAPSULATION_BYTES)];
    return toSecret(await key.suite.Open(key.privateKey, encapsulation, ciphertext, { info }));
  } catch {
    throw new AppError("verification_failed");
  }
}
