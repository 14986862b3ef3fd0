/** The server's verified view of the stored logs. */
import { LRUCache } from "lru-cache";
import type { Hash } from "@/protocol/crypto/hash";
import { parseEntry } from "@/protocol/keyrings/entry";
import { type Keyring, type Locate, placeIn } from "@/protocol/keyrings/keyring";
import { extendLog, referencesOf } from "@/protocol/keyrings/log";
import type { Subject } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import type { Services } from "../context/context";

const CACHED_ENTRIES_AND_HOLDERS = 50_000;

/** A head's hash fixes the whole log and its community, so nothing in the cache can go out of date. */
export const createLogCache = () =>
  new LRUCache<Hash, Keyring>({
    maxSize: CACHED_ENTRIES_AND_HOLDERS,
    sizeCalculation: (keyring) => keyring.entries.length + keyring.tenures.size,
  });

export function rememberKeyring(ctx: Services, keyring: Keyring): void {
  ctx.verifiedLogs.set(keyring.head.hash, keyring);
}

export function locateAmong(keyrings: Keyring[]): Locate {
  return (hash) => keyrings.flatMap((keyring) => placeIn(keyring, hash) ?? [])[0];
}

export async function keyringAt(tx: Transaction, ctx: Services, row: { id: Hash; head: Hash }): Promise<Keyring> {
  const cached = ctx.verifiedLogs.get(row.head);
  if (cached) return cached;

  const stored = await tx.keyringEntry.findMany({ where: { keyringId: row.id }, orderBy: { position: "asc" } });
  const log = stored.slice(0, stored.findIndex(({ hash }) => hash === row.head) + 1);
  const known = log.map(({ hash }) => ctx.verifiedLogs.get(hash)).findLast((keyring) => keyring !== undefined) ?? null;
  const entries = log.slice(known?.entries.length).map(({ bytes }) => parseEntry(ctx.communityId, bytes));
  const others = entries.flatMap(referencesOf).filter((hash) => !log.some((entry) => entry.hash === hash));
  const keyring = await extendLog(known, entries, await locateStored(tx, ctx, others));
  rememberKeyring(ctx, keyring);
  return keyring;
}

/** A `Locate` that finds these entries, if they are stored. */
async function locateStored(tx: Transaction, ctx: Services, hashes: Hash[]): Promise<Locate> {
  if (hashes.length === 0) return () => undefined;
  const rows = await tx.keyring.findMany({
    where: { kind: { not: "circle" }, entries: { some: { hash: { in: [...new Set(hashes)] } } } },
    select: { id: true, head: true },
  });
  const keyrings = [];
  for (const row of rows) keyrings.push(await keyringAt(tx, ctx, row));
  return locateAmong(keyrings);
}

/** The verified live keyring of a subject, if it has one. */
export async function liveKeyring(tx: Transaction, ctx: Services, subject: Subject): Promise<Keyring | null> {
  const row = await tx.keyring.findUnique({ where: { liveSubject: subject }, select: { id: true, head: true } });
  return row && keyringAt(tx, ctx, row);
}
