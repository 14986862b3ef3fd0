/** What the server asks of every envelope before it stores one. */
import { type Bytes, fromBase64, parseJson, toBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import { placeIn } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import { person } from "@/protocol/party";
import { type Envelope, parseEnvelope, type SealedEnvelope } from "@/protocol/sealed/envelope";
import type { Facts, RecordRef, SealedField } from "@/protocol/sealed/field";
import { authorshipOf, checkEnvelopeSignature, type Slot } from "@/protocol/sealed/sealing";
import type { Transaction } from "@/server/platform/db/client";
import type { MemberContext } from "../context/context";
import { keyringAt, locateAmong } from "../keyrings/logs";
import { readEncryptionPolicy } from "./policy";

type Row = { id: Hash; kind: string; head: Hash; generationId: Hash; stale: boolean };

/** The circle's row stays locked until the commit, so that no removal can slip in between the check and the write. */
async function currentKeyrings(
  tx: Transaction,
  ctx: MemberContext,
  subject: string,
  envelope: SealedEnvelope,
  earlierHead: Hash | null,
) {
  if (earlierHead && envelope.head !== earlierHead) throw new AppError("leavers_would_lose", { head: earlierHead });
  const rows = await tx.$queryRaw<Row[]>`
    WITH circle AS (SELECT * FROM "Keyring" WHERE "liveSubject" = ${subject} FOR SHARE)
    SELECT id, kind::text, head, "generationId", stale FROM circle
    UNION ALL
    SELECT id, kind::text, head, "generationId", stale FROM "Keyring"
    WHERE "liveSubject" = ${person(ctx.viewer.memberId)}
      OR (head = ${envelope.via}::text AND kind = 'team' AND "liveSubject" IS NOT NULL)`;
  const [circle, author, team] = ["circle", "person", "team"].map((kind) => rows.find((row) => row.kind === kind));
  const current =
    (earlierHead !== null || (circle?.head === envelope.head && !circle.stale)) &&
    author?.generationId === envelope.author &&
    (envelope.via === null || team?.stale === false);
  if (!current) throw new AppError("stale_generation");

  const keyrings = [];
  for (const row of rows) keyrings.push(await keyringAt(tx, ctx, row));
  return keyrings;
}

async function checkSealed<Bound extends Facts>(
  tx: Transaction,
  ctx: MemberContext,
  slot: Slot<Bound, unknown>,
  envelope: SealedEnvelope,
  previous: Envelope | null,
  earlierHead: Hash | null,
) {
  if (envelope.mode === "sealedLater") ensure(previous?.mode === "plain");
  const keyrings = await currentKeyrings(tx, ctx, slot.field.circle(slot.record.facts), envelope, earlierHead);
  const { signer } = authorshipOf(slot, envelope, locateAmong(keyrings));
  await checkEnvelopeSignature(slot, envelope, signer.place.entry.generation.verify);

  if (previous?.mode === "sealed" && !slot.field.sharedEditing && !placeIn(signer.place.keyring, previous.author)) {
    const where = { hash: previous.author, keyring: { subject: person(ctx.viewer.memberId) } };
    if ((await tx.keyringEntry.count({ where })) === 0) throw new AppError("forbidden");
  }
}

/**
 * Checks the shape, size, revision, author, signature and generation of an envelope from the viewer, and gives the bytes
 * to store. Call it in the transaction that stores them, after authorising the viewer and before locking other rows. A
 * plain envelope proves nothing, so the caller's own authorisation must be complete.
 * @param previous The stored envelope, if this one is an edit.
 * @param earlierHead Where in the circle's log it must be sealed, if not at the end.
 * @throws AppError `stale_generation` (the client reseals), `revision_conflict`, `encryption_required`,
 * `verification_failed`, `malformed`, `too_large` or `forbidden`
 */
export async function checkEnvelope<Bound extends Facts>(
  tx: Transaction,
  ctx: MemberContext,
  field: SealedField<Bound>,
  record: RecordRef<NoInfer<Bound>>,
  encoded: string,
  previous?: Bytes | null,
  earlierHead: Hash | null = null,
): Promise<Bytes> {
  const bytes = fromBase64(encoded);
  const envelope = parseEnvelope(bytes);
  const earlier = previous ? parseEnvelope(previous) : null;
  if (envelope.revision !== (earlier ? earlier.revision + 1 : 0)) throw new AppError("revision_conflict");

  if (envelope.mode === "plain") {
    if ((await readEncryptionPolicy(tx, ctx))[field.kind] === "required") throw new AppError("encryption_required");
    if (envelope.content.length > field.maxBytes) throw new AppError("too_large", { limitBytes: field.maxBytes });
    parseJson(envelope.content, field.content);
  } else {
    await checkSealed(tx, ctx, { communityId: ctx.communityId, field, record }, envelope, earlier, earlierHead);
  }
  ctx.log.debug({ kind: field.kind, field: field.name, recordId: record.id, bytes: bytes.length }, "sealed write");
  return bytes;
}

/** Whether a write with a record id that is already stored is a repeat of the one that stored it. */
export function isRepeat(stored: Bytes | null, encoded: string | null | undefined): boolean {
  return (stored && toBase64(stored)) === (encoded ?? null);
}
