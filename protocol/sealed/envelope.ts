/** The bytes of a sealed field. docs/protocol.md has the layout. */
import { base64Schema, type Bytes, concat, fromBase64, toBase64, uint32 } from "../bytes";
import { encryptedLength } from "../crypto/cobblestone";
import { type Hash, HASH_BYTES } from "../crypto/hash";
import { SIGNATURE_BYTES } from "../crypto/signing";
import { AppError } from "../errors";
import { limits } from "../limits";

const VERSION = 1;
/** The second byte. `sealedLater`: a reader sealed what had been plain, and is not its author. */
const modes = { plain: 0, sealed: 1, sealedLater: 2 } as const;
const PREFIX_BYTES = 6;
const VIA_FLAG_OFFSET = PREFIX_BYTES + 2 * HASH_BYTES;
export const PADDING_BYTES = 64;

export const envelopeSchema = base64Schema(limits.envelopeBytes);

export type SealedHeader = {
  mode: "sealed" | "sealedLater";
  revision: number;
  /** The circle's log head, which names the keyring and the generation. */
  head: Hash;
  /** The author's generation, which names the author. */
  author: Hash;
  /** The head of the team through which the author holds the circle, if not directly. */
  via: Hash | null;
};

export type SealedEnvelope = SealedHeader & { header: Bytes; ciphertext: Bytes; signature: Bytes };
export type Envelope = SealedEnvelope | { mode: "plain"; revision: number; content: Bytes };

const prefix = (mode: keyof typeof modes, revision: number) =>
  concat(Uint8Array.of(VERSION, modes[mode]), uint32(revision));

export function encodeHeader({ mode, revision, head, author, via }: SealedHeader): Bytes {
  const team = via === null ? [Uint8Array.of(0)] : [Uint8Array.of(1), fromBase64(via)];
  return concat(prefix(mode, revision), fromBase64(head), fromBase64(author), ...team);
}

export function encodePlain(revision: number, content: Bytes): Bytes {
  return concat(prefix("plain", revision), content);
}

/** Checks the shape only. @throws AppError `malformed` */
export function parseEnvelope(bytes: Bytes): Envelope {
  if (bytes.length < PREFIX_BYTES || bytes.length > limits.envelopeBytes || bytes[0] !== VERSION) {
    throw new AppError("malformed");
  }
  const revision = new DataView(bytes.buffer, bytes.byteOffset).getUint32(2);
  if (bytes[1] === modes.plain) return { mode: "plain", revision, content: bytes.subarray(PREFIX_BYTES) };

  const viaFlag = bytes[VIA_FLAG_OFFSET];
  const headerBytes = VIA_FLAG_OFFSET + 1 + (viaFlag ? HASH_BYTES : 0);
  const knownMode = bytes[1] === modes.sealed || bytes[1] === modes.sealedLater;
  const shortest = headerBytes + encryptedLength(PADDING_BYTES) + SIGNATURE_BYTES;
  if (!knownMode || (viaFlag !== 0 && viaFlag !== 1) || bytes.length < shortest) throw new AppError("malformed");

  const hashAt = (offset: number) => toBase64(bytes.subarray(offset, offset + HASH_BYTES));
  return {
    mode: bytes[1] === modes.sealed ? "sealed" : "sealedLater",
    revision,
    head: hashAt(PREFIX_BYTES),
    author: hashAt(PREFIX_BYTES + HASH_BYTES),
    via: viaFlag ? hashAt(VIA_FLAG_OFFSET + 1) : null,
    header: bytes.subarray(0, headerBytes),
    ciphertext: bytes.subarray(headerBytes, -SIGNATURE_BYTES),
    signature: bytes.subarray(-SIGNATURE_BYTES),
  };
}

/** The log entries that must be known to open this envelope. */
export function envelopeReferences(envelope: Envelope): Hash[] {
  if (envelope.mode === "plain") return [];
  return envelope.via ? [envelope.head, envelope.author, envelope.via] : [envelope.head, envelope.author];
}
