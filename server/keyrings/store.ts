/** Writes a verified change: the entries, their grants and the tables that mirror the log. */
import { type Bytes, fromBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import type { Grant } from "@/protocol/keyrings/grant";
import { holderAt, type Keyring } from "@/protocol/keyrings/keyring";
import type { PartyId } from "@/protocol/party";
import type { Transaction } from "../db/client";

export async function storeGrants(tx: Transaction, keyringId: Hash, grants: Grant[]): Promise<void> {
  const data = grants.map((grant) => ({ ...grant, keyringId, wrapped: fromBase64(grant.wrapped) }));
  // A holder who comes back with the same keys is granted some generations again.
  if (data.length > 0) await tx.grant.createMany({ data, skipDuplicates: true });
}

async function storeKeyring(tx: Transaction, before: Keyring | null, after: Keyring) {
  const { id, kind, subject, replaces, needsRotation } = after;
  const state = { head: after.head.hash, generationId: after.head.generation.id };
  if (!before) {
    if (replaces) await tx.keyring.update({ where: { id: replaces }, data: { liveSubject: null } });
    await tx.keyring.create({ data: { id, kind, subject, liveSubject: subject, stale: needsRotation, ...state } });
    return;
  }
  const rotated = state.generationId !== before.head.generation.id;
  const staleness = rotated ? { stale: needsRotation, rotatedAt: new Date() } : needsRotation ? { stale: true } : {};
  await tx.keyring.update({ where: { id }, data: { ...state, ...staleness } });
}

async function storeHolders(tx: Transaction, after: Keyring, position: number) {
  const keyringId = after.id;
  const changes = [...after.tenures].flatMap(([party, tenure]) => {
    const last = tenure.at(-1);
    return last && last.position >= position ? [{ party, position: last.position }] : [];
  });
  if (changes.length === 0) return;

  const where = { keyringId, party: { in: changes.map(({ party }) => party) } };
  if (position > 0) {
    await tx.keyringHolder.deleteMany({ where });
    await tx.keyringDeparture.deleteMany({ where });
  }
  const holders = changes.flatMap(({ party }) => holderAt(after, party) ?? []);
  await tx.keyringHolder.createMany({
    data: holders.map(({ party, role, keyring, generation }) => ({
      keyringId,
      party,
      role,
      holderKeyringId: keyring,
      waiting: generation === null,
    })),
  });
  const departures = changes.filter(({ party }) => !holderAt(after, party)).map((left) => ({ keyringId, ...left }));
  if (departures.length > 0) await tx.keyringDeparture.createMany({ data: departures });
}

type VerifiedChange = {
  before: Keyring | null;
  after: Keyring;
  entries: { hash: Hash; bytes: Bytes }[];
  signers: PartyId[];
  grants: Grant[];
};

export async function storeChange(tx: Transaction, { before, after, entries, signers, grants }: VerifiedChange) {
  const position = before?.entries.length ?? 0;
  await storeKeyring(tx, before, after);
  await tx.keyringEntry.createMany({
    data: entries.map(({ hash, bytes }, index) => ({
      hash,
      bytes,
      keyringId: after.id,
      position: position + index,
      signers,
    })),
  });
  await storeHolders(tx, after, position);
  await storeGrants(tx, after.id, grants);
}
