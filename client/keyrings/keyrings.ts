/**
 * A member's keyrings: the one door through which the rest of the client reaches logs, pins and secrets.
 *
 * A keyring is a signed log of who holds a secret. A grant is one generation of that secret, wrapped for one holder. The
 * server stores both and is trusted with neither. To read, `directory.ts` fetches logs, `logbook.ts` verifies and keeps
 * them, `trust.ts` remembers which keys the member has accepted, and `secrets.ts` unwraps grants. To write, `review.ts`
 * works out what a keyring needs, `plan.ts` turns that and a feature's wish into steps, `draft.ts` signs the entries and
 * wraps their grants, and `commit.ts` sends them, starting again if someone else was first. Three things set a write
 * going besides a feature: `writable.ts` before anything is sealed, `upkeep.ts` in the background (with `grant-checks.ts`
 * and `grants-due.ts`), and `resets.ts` when the member decides about someone's new keys. This file makes the parts that
 * hold state, and hands them to the others as a `Scope`.
 */
import type { Hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import { type KeyringChange, keyringTopic } from "@/protocol/keyrings/wire";
import { isFixed, type PartyId, person, type Subject } from "@/protocol/party";
import type { Vault } from "@/protocol/vault";
import type { Connection } from "../connection";
import { takeTurns } from "../in-turn";
import type { Live } from "../live/live";
import { commit } from "./commit";
import { createDirectory } from "./directory";
import { createGrantChecks } from "./grant-checks";
import type { Plan } from "./plan";
import { readerOf, readersOf } from "./readers";
import { giveBackHistory, hasLostHistory, readmit, replaceOrphan, returnedTo } from "./resets";
import { ownKeyring } from "./review";
import type { Scope } from "./scope";
import { createSecrets } from "./secrets";
import { createTrust, type TrustStorage } from "./trust";
import { doChores } from "./upkeep";

type Dependencies = {
  api: Connection["api"];
  communityId: string;
  memberId: string;
  vault: Vault;
  store: TrustStorage;
  live: Pick<Live, "on" | "onConnected">;
};

/** Changes come in bursts, and one round of chores answers them all. */
const CHORES_DELAY_MS = 100;

export function createKeyrings({ api, communityId, memberId, vault, store, live }: Dependencies) {
  const trust = createTrust(memberId, vault, store);
  const directory = createDirectory({ api, communityId, memberId, trust });
  const secrets = createSecrets(communityId, vault, directory.logbook);
  const checks = createGrantChecks({ api, communityId, memberId, directory, secrets });
  const scope: Scope = { api, communityId, memberId, trust, directory, secrets, checks };

  const inTurn = takeTurns();
  let nextRound: Promise<void> | undefined;
  let choresTimer: ReturnType<typeof setTimeout> | undefined;

  /** A round that has yet to start answers all who ask meanwhile, so that a flood of changes leaves no backlog. */
  function upkeep(): Promise<void> {
    nextRound ??= inTurn(() => {
      nextRound = undefined;
      return doChores(scope);
    });
    return nextRound;
  }

  /** Chores that fail now are offered again at the next connection. */
  function scheduleUpkeep() {
    clearTimeout(choresTimer);
    choresTimer = setTimeout(() => void upkeep().catch(() => undefined), CHORES_DELAY_MS);
  }

  function refresh() {
    directory.expire();
    directory.announce();
    scheduleUpkeep();
  }

  const subscriptions = [live.on(keyringTopic, refresh), live.onConnected(refresh)];

  async function pin(subject: Subject, keyringId: Hash, verified: boolean): Promise<void> {
    // Only the keys that the member was shown: others may have arrived since.
    const keyring = directory.logbook.live(subject);
    if (keyring?.id !== keyringId || subject === person(memberId)) throw new AppError("conflict");
    await trust.pin(subject, keyringId, verified, directory.skippedBy(keyring));
    await trust.save();
    refresh();
  }

  return {
    /** For `createSealing`. Features have no use for it. */
    scope,
    /** Takes the keys that came with a page of records. */
    absorb: directory.absorb,
    /** Calls back when logs, grants or pins may have changed: what would not open may open now. */
    subscribe: directory.subscribe,
    upkeep,
    /** Reads logs and the vault's secrets afresh when next needed, as after an old vault was reopened. */
    refresh,

    /** The member's own keyring as the server has it now, with its newest secret. */
    async own() {
      directory.expire();
      await directory.load([person(memberId)]);
      const keyring = ownKeyring(scope);
      return { keyring, secret: await secrets.secretOf(keyring, keyring.head.generation) };
    },

    /**
     * Creates or changes a team or managed circle through a feature's procedure, which `submit` calls. It runs again if
     * someone else changed the keyring first, and not at all if there is nothing to change.
     */
    change<Result>(plan: Plan, submit: (change: KeyringChange) => Promise<Result>): Promise<Result | undefined> {
      return commit(scope, [plan], async ([change]) => (change ? submit(change) : undefined));
    },
    /** The same for several keyrings in one call. A change is null where its plan had nothing to change. */
    changeAll<Result>(plans: Plan[], submit: (changes: (KeyringChange | null)[]) => Promise<Result>): Promise<Result> {
      return commit(scope, plans, submit);
    },

    readers: (subject: Subject) => readersOf(scope, subject),
    reader: (party: PartyId) => readerOf(scope, party),

    /** The persons, teams and groups met so far whose keys the member has yet to accept, but for those who are gone. */
    changed(): { subject: Subject; keyringId: Hash }[] {
      return directory.logbook.liveSubjects().flatMap((subject) => {
        const keyring = isFixed(subject) || subject === person(memberId) ? undefined : directory.logbook.live(subject);
        if (!keyring || directory.isPinned(keyring) || directory.logbook.flagsOf(keyring).gone) return [];
        return [{ subject, keyringId: keyring.id }];
      });
    },
    /** The correspondents who were reset. Their logs are loaded, so `changed` then lists those not yet accepted. */
    async resets() {
      const resets = await api.keyrings.resets.query();
      await directory.load(resets.map(({ party }) => party));
      return resets;
    },
    /** Who has lately sent the member grants that did not work, and for what. */
    badGrants: () => api.keyrings.badGrants.query(),
    accept: (subject: Subject, keyringId: Hash) => pin(subject, keyringId, false),
    setVerified: pin,
    hasLostHistory: (party: PartyId) => hasLostHistory(scope, party),
    returnedTo: (subject: Subject) => returnedTo(scope, subject),
    giveBackHistory: (party: PartyId) => giveBackHistory(scope, party),
    readmit: (party: PartyId, subjects: Subject[]) => readmit(scope, party, subjects),
    replaceOrphan: (subject: Subject) => replaceOrphan(scope, subject),

    /** A log has gone backwards. Nothing is sealed until the member accepts that the server was restored. */
    get rolledBack() {
      return directory.rolledBack;
    },
    acceptRestore: directory.acceptRestore,
    /** Writes pins and heads to the vault now rather than shortly. */
    saveTrust: trust.save,

    close() {
      for (const unsubscribe of subscriptions) unsubscribe();
      clearTimeout(choresTimer);
      trust.close();
    },
  };
}

export type Keyrings = ReturnType<typeof createKeyrings>;
