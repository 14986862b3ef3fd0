/** The logs that this client has verified, and the grants that came with them. No I/O. */
import { fromBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { isAppError } from "@/protocol/errors";
import { entryHash, parseEntry } from "@/protocol/keyrings/entry";
import { type Grant, grantKey } from "@/protocol/keyrings/grant";
import type { Keyring, Locate, Place } from "@/protocol/keyrings/keyring";
import { extendLog } from "@/protocol/keyrings/log";
import { ensure } from "@/protocol/keyrings/standing";
import type { KeyBundle, WireLog } from "@/protocol/keyrings/wire";
import type { Subject } from "@/protocol/party";
import type { Trust } from "@/protocol/vault";
import type { LogCopy } from "./log-copies";

type Flags = Pick<WireLog, "live" | "stale" | "gone">;

/** `behind`: the log lacks an entry that the member has seen. */
type Refusal = "behind" | "failed";

export function createLogbook(communityId: string, mayBeCut: (keyring: Keyring) => boolean) {
  const keyrings = new Map<Hash, Keyring>();
  const places = new Map<Hash, Place>();
  const flags = new Map<Hash, Flags>();
  const liveIds = new Map<Subject, Hash>();
  const replaced = new Set<string>();
  const grants = new Map<Hash, Map<string, Grant>>();
  const copies = new Map<Hash, LogCopy>();
  let version = 0;

  const locate: Locate = (hash) => places.get(hash);

  function remember(keyring: Keyring, { live, stale, gone }: Flags) {
    const known = keyrings.get(keyring.id);
    if (known && known.entries.length > keyring.entries.length) return;
    if (known?.head.hash !== keyring.head.hash) {
      keyrings.set(keyring.id, keyring);
      keyring.entries.forEach((entry, position) => places.set(entry.hash, { keyring, position, entry }));
      if (keyring.replaces) replaced.add(`${keyring.subject} ${keyring.replaces}`);
      version++;
    }
    const before = flags.get(keyring.id);
    if (before?.live !== live || before.stale !== stale || before.gone !== gone) version++;
    flags.set(keyring.id, { live, stale, gone });
    if (live && !isReplaced(keyring)) liveIds.set(keyring.subject, keyring.id);
  }

  const isReplaced = ({ subject, id }: Keyring) => replaced.has(`${subject} ${id}`);

  /** Verifies only the entries that are new. A log that is shorter than the known one is verified as it stands. */
  async function verify({ id, entries }: WireLog): Promise<Keyring> {
    const known = keyrings.get(id);
    const copy = copies.get(id);
    const sameEnd = entries.length === copy?.entries.length && entries.at(-1) === copy.entries.at(-1);
    if (sameEnd) return copy.keyring;
    const overlap = known && entries[known.entries.length - 1];
    const base = overlap && entryHash(communityId, fromBase64(overlap)) === known.head.hash ? known : null;
    const added = entries.slice(base?.entries.length).map((entry) => parseEntry(communityId, fromBase64(entry)));
    const keyring = base && added.length === 0 ? base : await extendLog(base, added, locate);
    ensure(keyring.id === id);
    return keyring;
  }

  async function take(log: WireLog, heads: Trust["heads"]): Promise<Keyring | Refusal> {
    try {
      const keyring = await verify(log);
      const seen = heads[log.id];
      const known = keyrings.get(log.id);
      const shared = Math.min(known?.entries.length ?? 1, keyring.entries.length) - 1;
      if (known && known.entries[shared]?.hash !== keyring.entries[shared]?.hash) return "behind";
      const cut = seen !== undefined && keyring.entries.length <= seen.position && mayBeCut(keyring);
      if (seen && !cut && keyring.entries[seen.position]?.hash !== seen.hash) return "behind";
      // A log that is known to go on opens history, and nothing is written under it.
      remember(keyring, { ...log, live: log.live && !cut });
      copies.set(log.id, { keyring, entries: log.entries });
      return keyring;
    } catch (error) {
      if (isAppError(error)) return "failed";
      throw error;
    }
  }

  return {
    locate,
    remember,
    isReplaced,
    /** Rises whenever anything here changes. */
    get version() {
      return version;
    },
    keyring: (id: Hash) => keyrings.get(id),
    grantsOf: (generationId: Hash) => [...(grants.get(generationId)?.values() ?? [])],
    /** The server's word. Believing it only ever rotates or suspends, and gives nobody a key. */
    flagsOf: (keyring: Keyring) => flags.get(keyring.id) ?? { live: false, stale: false, gone: false },
    copies: () => copies.values(),
    liveSubjects: () => [...liveIds.keys()],

    live(subject: Subject): Keyring | undefined {
      const keyring = keyrings.get(liveIds.get(subject) ?? "");
      return keyring && flags.get(keyring.id)?.live && !isReplaced(keyring) ? keyring : undefined;
    },

    /** Keeps every log that verifies and holds all that `heads` says was seen. */
    async absorb(bundle: KeyBundle, heads: Trust["heads"]): Promise<{ taken: Keyring[]; refusals: Set<Refusal> }> {
      const results: (Keyring | Refusal)[] = [];
      for (const logs of bundle.logs) results.push(...(await Promise.all(logs.map((log) => take(log, heads)))));
      for (const grant of bundle.grants) {
        const known = grants.get(grant.generationId) ?? new Map<string, Grant>();
        if (!known.has(grantKey(grant))) version++;
        grants.set(grant.generationId, known.set(grantKey(grant), grant));
      }
      return {
        taken: results.filter((result) => typeof result !== "string"),
        refusals: new Set(results.filter((result) => typeof result === "string")),
      };
    },

    forgetGrants(bad: Grant[]) {
      for (const grant of bad) if (grants.get(grant.generationId)?.delete(grantKey(grant))) version++;
    },

    clear() {
      for (const collection of [keyrings, places, flags, liveIds, replaced, grants, copies]) collection.clear();
      version++;
    },
  };
}

export type Logbook = ReturnType<typeof createLogbook>;
