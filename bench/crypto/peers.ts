/** Each peer in its best honest form: keys imported once, records opened concurrently. Each gives the texts that it opened. */
import * as age from "age-encryption";
import * as openpgp from "openpgp";
import { type Bytes, utf8 } from "@/protocol/bytes";

const { subtle } = crypto;
const decoder = new TextDecoder();

/** An AES-256-GCM key a record, wrapped with RSA-OAEP-2048. Unsigned. */
export async function rsaPerRecord(texts: string[]) {
  const rsa = { name: "RSA-OAEP", modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1), hash: "SHA-256" };
  const { publicKey, privateKey } = await subtle.generateKey(rsa, false, ["wrapKey", "unwrapKey"]);
  const sealing = texts.map(async (text) => {
    const key = await subtle.generateKey({ name: "AES-GCM", length: 256 }, true, ["encrypt"]);
    const gcm = { name: "AES-GCM", iv: crypto.getRandomValues(new Uint8Array(12)) };
    return {
      gcm,
      wrapped: await subtle.wrapKey("raw", key, publicKey, rsa),
      body: await subtle.encrypt(gcm, key, utf8(text)),
    };
  });
  const records = await Promise.all(sealing);
  return () =>
    Promise.all(
      records.map(async ({ gcm, wrapped, body }) => {
        const key = await subtle.unwrapKey("raw", wrapped, privateKey, rsa, "AES-GCM", false, ["decrypt"]);
        return decoder.decode(await subtle.decrypt(gcm, key, body));
      }),
    );
}

/** Curve25519 keys and AES-GCM, which run on WebCrypto; no compression, no armour. Texts are signed, files are not. */
export async function withOpenPgp(texts: string[], file: Bytes) {
  const config = { aeadProtect: true, preferredAEADAlgorithm: openpgp.enums.aead.gcm };
  const { publicKey, privateKey } = await openpgp.generateKey({
    type: "curve25519",
    userIDs: { name: "Baker" },
    format: "object",
    config,
  });
  const encrypt = async (binary: Bytes, signingKeys?: openpgp.PrivateKey): Promise<Uint8Array> =>
    openpgp.encrypt({
      message: await openpgp.createMessage({ binary }),
      encryptionKeys: publicKey,
      signingKeys,
      format: "binary",
      config,
    });
  const records = await Promise.all(texts.map((text) => encrypt(utf8(text), privateKey)));
  const open = async (binaryMessage: Uint8Array) => {
    const message = await openpgp.readMessage({ binaryMessage });
    const keys = { decryptionKeys: privateKey, verificationKeys: publicKey, expectSigned: true };
    return decoder.decode((await openpgp.decrypt({ message, ...keys, format: "binary", config })).data);
  };
  return { open: () => Promise.all(records.map(open)), encryptFile: () => encrypt(file) };
}

/** An X25519 identity held as a WebCrypto key. Unsigned. */
export async function withAge(texts: string[], file: Bytes) {
  const pair = await subtle.generateKey("X25519", false, ["deriveBits"]);
  if (!("privateKey" in pair)) throw new Error("X25519 gave no key pair");
  const [encrypter, decrypter] = [new age.Encrypter(), new age.Decrypter()];
  encrypter.addRecipient(await age.identityToRecipient(pair.privateKey));
  decrypter.addIdentity(pair.privateKey);
  const records = await Promise.all(texts.map((text) => encrypter.encrypt(text)));
  return {
    open: () => Promise.all(records.map((record) => decrypter.decrypt(record, "text"))),
    encryptFile: () => encrypter.encrypt(file),
  };
}

/** The floor: one Ed25519 check a record, over as many bytes as an envelope signs, and nothing else. */
export async function verifyOnly(count: number, messageBytes: number) {
  const pair = await subtle.generateKey("Ed25519", false, ["sign", "verify"]);
  const signing = Array.from({ length: count }, async () => {
    const message = crypto.getRandomValues(new Uint8Array(messageBytes));
    return { message, signature: await subtle.sign("Ed25519", pair.privateKey, message) };
  });
  const records = await Promise.all(signing);
  return () =>
    Promise.all(records.map(({ message, signature }) => subtle.verify("Ed25519", pair.publicKey, signature, message)));
}
