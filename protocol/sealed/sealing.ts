/** Seals, verifies and opens one field, given the keys. Finding the keys is the client's job. */
import { type Bytes, concat, parseJson, utf8 } from "../bytes";
import { decrypt, encrypt, encryptedLength, type InputKey } from "../crypto/cobblestone";
import { labelled } from "../crypto/hash";
import { sign, type SigningKey, type Verifier } from "../crypto/signing";
import { AppError } from "../errors";
import { hasRight, type Holder, type Locate, type Place } from "../keyrings/keyring";
import { ensure, findSigner, type Signer, standingOf } from "../keyrings/standing";
import { encodeHeader, encodePlain, PADDING_BYTES, type SealedEnvelope, type SealedHeader } from "./envelope";
import type { Facts, RecordRef, SealedField } from "./field";

/** One field of one record of one community. */
export type Slot<Bound extends Facts, Content> = {
  communityId: string;
  field: SealedField<Bound, Content>;
  record: RecordRef<Bound>;
};

function contextOf<Bound extends Facts>({ communityId, field, record }: Slot<Bound, unknown>, header: Bytes): Bytes {
  const facts = field.factNames.flatMap((name) => {
    const value = record.facts[name] ?? null;
    return value === null ? [] : [name, JSON.stringify(value)];
  });
  return labelled("envelope", communityId, header, field.kind, field.name, record.id, ...facts);
}

const signedMessage = (communityId: string, context: Bytes, ciphertext: Bytes) =>
  labelled("envelope-signature", communityId, context, ciphertext);

const paddedLength = (length: number) => Math.ceil(length / PADDING_BYTES) * PADDING_BYTES;

/** @throws AppError `invalid_input` or `too_large` */
function encodeContent<Bound, Content>(field: SealedField<Bound, Content>, content: Content): Bytes {
  const checked = field.content.safeParse(content);
  if (!checked.success) {
    const fields = checked.error.issues.map((issue): [string, string] => [issue.path.join("."), issue.code]);
    throw new AppError("invalid_input", {}, Object.fromEntries(fields));
  }
  const json = utf8(JSON.stringify(checked.data));
  if (json.length > field.maxBytes) throw new AppError("too_large", { limitBytes: field.maxBytes });
  return json;
}

/** A plain envelope: readable by the server, and proof of nothing. */
export function plainEnvelope<Bound, Content>(
  field: SealedField<Bound, Content>,
  content: Content,
  revision = 0,
): Bytes {
  return encodePlain(revision, encodeContent(field, content));
}

export async function sealField<Bound extends Facts, Content>(
  slot: Slot<Bound, Content>,
  content: Content,
  { contentKey, signingKey, ...fields }: SealedHeader & { contentKey: InputKey; signingKey: SigningKey },
): Promise<Bytes> {
  const json = encodeContent(slot.field, content);
  // Spaces, which JSON ignores.
  const padded = new Uint8Array(paddedLength(json.length)).fill(0x20);
  padded.set(json);
  const header = encodeHeader(fields);
  const context = contextOf(slot, header);
  const ciphertext = await encrypt(contentKey, context, padded);
  return concat(header, ciphertext, await sign(signingKey, signedMessage(slot.communityId, context, ciphertext)));
}

export type Authorship = { circle: Place; signer: Signer; holder: Holder };

/**
 * Who the envelope says wrote it, once the logs agree that they could. `checkEnvelopeSignature` then proves that they did.
 * @throws AppError `verification_failed` or `too_large`
 */
export function authorshipOf<Bound extends Facts>(
  { field, record }: Slot<Bound, unknown>,
  envelope: SealedEnvelope,
  locate: Locate,
): Authorship {
  if (envelope.ciphertext.length > encryptedLength(paddedLength(field.maxBytes))) {
    throw new AppError("too_large", { limitBytes: field.maxBytes });
  }
  const circle = locate(envelope.head);
  ensure(circle?.keyring.kind === "circle" && circle.keyring.subject === field.circle(record.facts));
  const signer = findSigner(locate, envelope.author);
  const holder = standingOf(locate, circle.keyring, circle.position, signer, envelope.via);
  if (envelope.mode === "sealed") {
    ensure(!field.writer || field.writer(record.facts) === holder.party);
    ensure(!field.right || hasRight(holder, circle.entry.rules, field.right));
  }
  return { circle, signer, holder };
}

/** The author's verifier, or null if the generation that the envelope names has none. */
type AuthorsKey = Verifier | null;

/** For whoever has no key, such as the server. @throws AppError `verification_failed` */
export async function checkEnvelopeSignature<Bound extends Facts>(
  slot: Slot<Bound, unknown>,
  envelope: SealedEnvelope,
  verify: AuthorsKey,
  context = contextOf(slot, envelope.header),
): Promise<void> {
  ensure(await verify?.(envelope.signature, signedMessage(slot.communityId, context, envelope.ciphertext)));
}

/** @throws AppError `verification_failed` or `malformed` */
export async function openField<Bound extends Facts, Content>(
  slot: Slot<Bound, Content>,
  envelope: SealedEnvelope,
  verify: AuthorsKey,
  contentKey: InputKey,
): Promise<Content> {
  const context = contextOf(slot, envelope.header);
  const [, padded] = await Promise.all([
    checkEnvelopeSignature(slot, envelope, verify, context),
    decrypt(contentKey, context, envelope.ciphertext),
  ]);
  return parseJson(padded, slot.field.content);
}
