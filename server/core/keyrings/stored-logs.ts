/** Verifies logs from their stored bytes. Unlike `logs.ts`, it takes no stored hash on trust, and names a fault's place. */
import { LRUCache } from "lru-cache";
import type { Hash } from "@/protocol/crypto/hash";
import { isAppError } from "@/protocol/errors";
import { entryHash, type ParsedEntry, parseEntry } from "@/protocol/keyrings/entry";
import type { Keyring, Locate } from "@/protocol/keyrings/keyring";
import { extendLog, referencesOf } from "@/protocol/keyrings/log";
import type { KeyringKind } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import { unlessRefused } from "@/server/platform/system/errors";
import { locateAmong } from "./logs";

const CACHED_ENTRIES_AND_HOLDERS = 20_000;
const BATCH_ENTRIES = 100;

/** `fault` completes "The log …". */
type Verdict = { keyring: Keyring; fault?: undefined } | { keyring?: undefined; fault: string };

type Owner = { id: Hash; kind: KeyringKind };

/** Whose logs a log can rest on. Nothing rests on its own kind, so even damaged logs cannot lead round in a circle. */
const restsOn: Record<KeyringKind, KeyringKind[]> = { person: [], team: ["person"], circle: ["person", "team"] };

export function storedLogs(tx: Transaction, communityId: string) {
  const verdicts = new LRUCache<Hash, Verdict>({
    maxSize: CACHED_ENTRIES_AND_HOLDERS,
    // However long a log is, it must fit, or it would be verified again for each of its envelopes.
    sizeCalculation: ({ keyring }) =>
      Math.min(keyring ? keyring.entries.length + keyring.tenures.size : 1, CACHED_ENTRIES_AND_HOLDERS / 4),
  });

  /** The keyrings that these entries are stored in. */
  async function ownersOf(hashes: Hash[]): Promise<Map<Hash, Owner>> {
    if (hashes.length === 0) return new Map();
    const rows = await tx.$queryRaw<(Owner & { hash: Hash })[]>`
      SELECT entry.hash, k.id, k.kind::text FROM "KeyringEntry" entry JOIN "Keyring" k ON k.id = entry."keyringId"
      WHERE entry.hash = ANY(${[...new Set(hashes)]}::text[])`;
    return new Map(rows.map(({ hash, ...owner }) => [hash, owner]));
  }

  /** Finds these entries, or says why one cannot be found. */
  async function locating(hashes: Hash[], owners: Map<Hash, Owner>): Promise<Locate | "missing" | "damaged"> {
    const keyrings = [];
    for (const hash of hashes) {
      const owner = owners.get(hash);
      if (!owner) return "missing";
      const { keyring } = await verdictOn(owner);
      if (!keyring) return "damaged";
      keyrings.push(keyring);
    }
    return locateAmong(keyrings);
  }

  async function extend(keyring: Keyring | null, kind: KeyringKind, entry: ParsedEntry): Promise<Keyring | string> {
    const references = kind === "person" ? [] : referencesOf(entry);
    const owners = await ownersOf(references);
    const forged = "has a false signature, or makes a change that its signer could not make";
    if ([...owners.values()].some((owner) => !restsOn[kind].includes(owner.kind))) return forged;
    const locate = await locating(references, owners);
    if (typeof locate === "string") return `was signed with keys whose own log is ${locate}`;
    return extendLog(keyring, [entry], locate).catch((error: unknown) => {
      if (isAppError(error)) return forged;
      throw error;
    });
  }

  async function verify({ id, kind }: Owner): Promise<Verdict> {
    let keyring: Keyring | null = null;
    const stop = (fault: string) => ({ fault: `breaks at entry ${keyring?.entries.length ?? 0}, which ${fault}` });
    for (let from = 0, more = true; more; from += BATCH_ENTRIES) {
      const rows = await tx.keyringEntry.findMany({
        where: { keyringId: id, position: { gte: from } },
        orderBy: { position: "asc" },
        take: BATCH_ENTRIES,
      });
      for (const [index, { position, hash, bytes }] of rows.entries()) {
        if (position !== from + index) return stop("is missing");
        if (entryHash(communityId, bytes) !== hash) return stop("was altered");
        const entry = unlessRefused(() => parseEntry(communityId, bytes));
        const extended: Keyring | string = entry ? await extend(keyring, kind, entry) : "is malformed";
        if (typeof extended === "string") return stop(extended);
        keyring = extended;
      }
      more = rows.length === BATCH_ENTRIES;
    }
    return keyring ? { keyring } : stop("is missing");
  }

  async function verdictOn(owner: Owner): Promise<Verdict> {
    const verdict = verdicts.get(owner.id) ?? (await verify(owner));
    verdicts.set(owner.id, verdict);
    return verdict;
  }

  return { verdictOn, ownersOf, locating };
}
