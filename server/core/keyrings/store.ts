/** Writes a verified change: the entries, their grants and the tables that mirror the log. */
import { type Bytes, fromBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { type Grant, historyOwed } from "@/protocol/keyrings/grant";
import { holderAt, type Keyring } from "@/protocol/keyrings/keyring";
import type { PartyId } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";

type Origin = { sender: PartyId | undefined; givenBack?: boolean };

/** Call it under `lockKeyrings`: readers check grants in the order of their ids. */
export async function storeGrants(tx: Transaction, grants: (Grant & { keyringId: Hash })[], origin: Origin) {
  const data = grants.map((grant) => ({ ...grant, ...origin, wrapped: fromBase64(grant.wrapped) }));
  // A holder who comes back with the same keys is granted some generations again.
  if (data.length > 0) await tx.grant.createMany({ data, skipDuplicates: true });
}

/** Forgets the history that is no longer due to these parties. */
export async function closeHistory(tx: Transaction, keyringIds: Hash[], parties: PartyId[]): Promise<void> {
  await tx.$executeRaw`
    DELETE FROM "HistoryDue" due WHERE "keyringId" = ANY(${keyringIds}::text[]) AND party = ANY(${parties}::text[])
      AND generations <= (
        SELECT count(DISTINCT g."generationId") FROM "Grant" g JOIN "KeyringEntry" made ON made.hash = g."generationId"
        WHERE g.party = due.party AND g."keyringId" = due."keyringId" AND g."holderGenerationId" = due."holderGenerationId"
          AND made.position BETWEEN due."firstPosition" AND due."lastPosition")`;
}

/** Notes what the holders who were let in have yet to be granted, so that any holder can finish that. */
async function storeHistoryDue(tx: Transaction, after: Keyring, position: number) {
  const data = historyOwed(after, position).map(({ since, until, ...holder }) => ({
    ...holder,
    keyringId: after.id,
    firstPosition: after.generations[since]?.position ?? 0,
    lastPosition: position - 1,
    generations: until - since,
  }));
  if (data.length === 0) return;
  await tx.historyDue.createMany({ data });
  const parties = data.map(({ party }) => party);
  await closeHistory(tx, [after.id], parties);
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
    const cutOffOrLetIn = where.party.in.filter((party) => {
      const holder = holderAt(after, party);
      return !holder?.generation || holder.admittedAt >= position;
    });
    if (cutOffOrLetIn.length > 0)
      await tx.historyDue.deleteMany({ where: { keyringId, party: { in: cutOffOrLetIn } } });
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
  /** The person first. */
  signers: PartyId[];
  grants: Grant[];
  chosen?: boolean;
};

export async function storeChange(tx: Transaction, change: VerifiedChange) {
  const { before, after, entries, signers, grants, chosen } = change;
  const position = before?.entries.length ?? 0;
  await storeKeyring(tx, before, after);
  await tx.keyringEntry.createMany({
    data: entries.map(({ hash, bytes }, index) => ({
      hash,
      bytes,
      keyringId: after.id,
      position: position + index,
      signers,
      chosen,
    })),
  });
  await storeHolders(tx, after, position);
  const placed = grants.map((grant) => ({ ...grant, keyringId: after.id }));
  await storeGrants(tx, placed, { sender: signers[0] });
  await storeHistoryDue(tx, after, position);
}
