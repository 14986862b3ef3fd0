/** Fetches logs into the logbook, and says how far each keyring can be trusted. */
import type { Hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import { inChunks } from "@/protocol/in-chunks";
import { type Holder, holderAt, holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import type { KeyBundle } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { isFixed, person, type Subject } from "@/protocol/party";
import type { Connection } from "../connection";
import { describeCopy, withWholeLogs, worthNaming } from "./log-copies";
import { createLogbook } from "./logbook";
import type { TrustKeeper } from "./trust";

/**
 * `accepted`: the pinned keyring, or one that it replaced. `changed`: it replaces the pinned one, as after a reset, or
 * lay between two that the member accepted. `foreign`: it has nothing to do with the pinned one.
 */
export type Acceptance = "accepted" | "changed" | "foreign";

type Dependencies = { api: Connection["api"]; communityId: string; memberId: string; trust: TrustKeeper };

export function createDirectory({ api, communityId, memberId, trust }: Dependencies) {
  const logbook = createLogbook(communityId, endsInOwnRemoval);

  /** Someone who was removed from a circle, in person or with their team, is sent its log only that far. */
  function endsInOwnRemoval(keyring: Keyring): boolean {
    const me = person(memberId);
    const { action } = keyring.head;
    const isMine = ({ party }: Holder) => {
      const team = party.startsWith("team:") ? logbook.live(party) : undefined;
      return party === me || (team && holderAt(team, me));
    };
    return (
      keyring.kind === "circle" &&
      action.type === "remove" &&
      (action.party === me || action.party.startsWith("team:")) &&
      !holdersOf(keyring).some(isMine) &&
      keyring.needsRotation
    );
  }

  const complete = new Set<Subject>();
  const requested = new Map<Hash, Promise<void>>();
  const loading = new Map<string, ReturnType<typeof fetch>>();
  const listeners = new Set<() => void>();
  let batch: { hashes: Hash[]; done: Promise<void> } | undefined;
  let absorbing: Promise<unknown> = trust.loaded;
  let rolledBack = false;
  let expiries = 0;

  const announce = () => listeners.forEach((listener) => listener());

  function absorbAgainst(bundle: KeyBundle, heads = trust.current, expiriesWhenAsked = expiries) {
    const done = absorbing.then(async () => {
      const { version } = logbook;
      const { taken, refusals } = await logbook.absorb(bundle, heads().heads);
      const newest = taken.filter((keyring) => !isFixed(keyring.subject) && !logbook.isReplaced(keyring));
      // Storing can finish later: what was noted counts at once.
      void trust.note(taken, newest);
      // An answer that was on its way when the logs expired may predate the change.
      if (refusals.size === 0 && expiriesWhenAsked === expiries)
        for (const subject of bundle.complete) complete.add(subject);
      if (logbook.version !== version) announce();
      return refusals;
    });
    absorbing = done.catch(() => undefined);
    return done;
  }

  /**
   * A page's bundle may simply be older than a change that overtook it. An answer that lacks what was seen before it was
   * asked for has no such excuse.
   */
  async function fetch(wanted: { subjects?: Subject[]; hashes?: Hash[] }) {
    await trust.loaded;
    const [seenBefore, expiriesWhenAsked] = [trust.current(), expiries];
    const named = worthNaming(logbook.copies(), wanted.subjects ?? []);
    const known = named.map((copy) => describeCopy(copy, logbook.grantsOf));
    const bundle = withWholeLogs(await api.keyrings.fetch.query({ ...wanted, known, rivals: true }), named);
    const refusals = await absorbAgainst(bundle, () => seenBefore, expiriesWhenAsked);
    if (refusals.has("behind") && !rolledBack && seenBefore.restores === trust.current().restores) {
      rolledBack = true;
      announce();
    }
    return refusals;
  }

  /** All that is asked for in one turn of the event loop goes in one request. */
  function request(hash: Hash): Promise<void> {
    if (!batch || batch.hashes.length === limits.keyringsPerFetch) {
      const hashes: Hash[] = [];
      const done = new Promise((resolve) => setTimeout(resolve)).then(async () => {
        if (batch?.hashes === hashes) batch = undefined;
        try {
          await fetch({ hashes });
        } catch (error) {
          for (const failed of hashes) requested.delete(failed);
          throw error;
        }
      });
      batch = { hashes, done };
    }
    batch.hashes.push(hash);
    requested.set(hash, batch.done);
    return batch.done;
  }

  /** The parts of a screen ask for the same subjects at once, and share the answer. */
  function fetchSubjects(subjects: Subject[]) {
    const key = subjects.join(" ");
    const answer: ReturnType<typeof fetch> =
      loading.get(key) ?? fetch({ subjects }).finally(() => loading.get(key) === answer && loading.delete(key));
    loading.set(key, answer);
    return answer;
  }

  function descends(from: Keyring | undefined, ancestor: Hash): boolean {
    if (!from) return false;
    const previous = logbook.keyring(from.replaces ?? "");
    return (
      from.id === ancestor ||
      (previous?.subject === from.subject && descends(previous, ancestor)) ||
      from.replaces === ancestor
    );
  }

  return {
    logbook,
    announce,
    get rolledBack() {
      return rolledBack;
    },

    async absorb(bundle: KeyBundle): Promise<void> {
      await absorbAgainst(bundle);
    },

    /** Fetches the logs that hold these entries, with the member's grants. Each is asked for once until `expire`. */
    async fetchEntries(hashes: Hash[]): Promise<void> {
      await Promise.all(hashes.map((hash) => requested.get(hash) ?? request(hash)));
    },

    /**
     * Makes sure of these subjects' keyrings and their holders' logs.
     * @throws AppError `log_rolled_back` or `verification_failed`
     */
    async load(subjects: Subject[]): Promise<void> {
      await absorbing;
      const missing = [...new Set(subjects)].filter((subject) => !complete.has(subject));
      const answers = await Promise.all(inChunks(missing, limits.keyringsPerFetch).map(fetchSubjects));
      if (rolledBack) throw new AppError("log_rolled_back");
      if (answers.some((refusals) => refusals.size > 0)) throw new AppError("verification_failed");
    },

    isLoaded: (subject: Subject) => complete.has(subject) && !rolledBack,

    /** What is known may be out of date: it is fetched again when next needed. */
    expire() {
      expiries++;
      complete.clear();
      requested.clear();
      loading.clear();
    },

    acceptanceOf(keyring: Keyring): Acceptance {
      const { keyring: pinned, skipped } = trust.pinOf(keyring.subject) ?? {};
      if (skipped?.includes(keyring.id)) return "changed";
      if (!pinned || pinned === keyring.id || descends(logbook.keyring(pinned), keyring.id)) return "accepted";
      return descends(keyring, pinned) ? "changed" : "foreign";
    },

    /**
     * The keyrings that lie between the pinned one and this one. Whoever resets has only the server's word for what
     * they replace, so their signature vouches for none of these.
     */
    skippedBy(keyring: Keyring): Hash[] {
      const pinned = trust.pinOf(keyring.subject)?.keyring;
      const between = (id: Hash | null | undefined): Hash[] =>
        !id || id === pinned ? [] : [id, ...between(logbook.keyring(id)?.replaces)];
      return pinned && pinned !== keyring.id && descends(keyring, pinned) ? between(keyring.replaces) : [];
    },

    /** Whether this is the very keyring that the member accepts for its subject. */
    isPinned: (keyring: Keyring) => trust.pinOf(keyring.subject)?.keyring === keyring.id,

    async acceptRestore(): Promise<void> {
      await absorbing;
      await trust.forgetHeads();
      logbook.clear();
      complete.clear();
      requested.clear();
      loading.clear();
      rolledBack = false;
      await trust.save();
      announce();
    },

    subscribe(listener: () => void): () => void {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}

export type Directory = ReturnType<typeof createDirectory>;
