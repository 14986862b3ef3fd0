/** Finds a generation's secret: in the vault, or by unwrapping a grant to the member or to one of their teams. */
import { fromBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { type Secret, toSecret } from "@/protocol/crypto/secret";
import { AppError, isAppError } from "@/protocol/errors";
import {
  commitmentOf,
  contentKeyOf,
  isWrappingKeyOf,
  signingKeyOf,
  unwrappingKeyOf,
} from "@/protocol/keyrings/generation";
import { type Grant, grantKey, openGrant } from "@/protocol/keyrings/grant";
import { type Generation, holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import type { Vault } from "@/protocol/vault";
import type { Logbook } from "./logbook";

type Lookup<Value> = (keyring: Keyring, generation: Generation) => Promise<Value>;

/** Does the work once a generation. A failure is not kept, since a grant may yet arrive. */
function oncePerGeneration<Value>(work: Lookup<Value>): Lookup<Value> {
  const results = new Map<Hash, Promise<Value>>();
  return (keyring, generation) => {
    let result = results.get(generation.id);
    if (!result) {
      result = work(keyring, generation);
      results.set(generation.id, result);
      result.catch(() => results.delete(generation.id));
    }
    return result;
  };
}

export function createSecrets(communityId: string, vault: Vault, logbook: Logbook) {
  const made = new Map<Hash, Secret>();
  const bad = new Map<string, Grant>();

  async function fromVault(keyring: Keyring, generation: Generation): Promise<Secret> {
    // Another device may have rotated.
    if (!vault.content.secrets[generation.id] && keyring.id === vault.content.keyringId) await vault.refresh();
    const stored = vault.content.secrets[generation.id];
    if (!stored) throw new AppError("waiting_for_access");
    const secret = toSecret(fromBase64(stored));
    ensure(commitmentOf(secret) === generation.commitment);
    return secret;
  }

  /** Whether a bad grant to this party's keys can still be reported. If not, a fetch brings all that there are. */
  const isChecked = (party: Keyring) =>
    !logbook.isReplaced(party) &&
    (party.kind === "person" ||
      holdersOf(party).some(({ keyring, generation }) => generation && keyring === vault.content.keyringId));

  async function fromGrant(keyring: Keyring, generation: Generation, grant: Grant): Promise<Secret> {
    const holder = logbook.locate(grant.holderGenerationId);
    if (!holder) throw new AppError("waiting_for_access");
    // Circles are held by teams and persons, and teams by persons, so this never goes round in a ring.
    ensure(holder.keyring.kind === "person" || (holder.keyring.kind === "team" && keyring.kind === "circle"));
    const key = await unwrappingKey(holder.keyring, holder.entry.generation);
    try {
      return await openGrant(communityId, keyring.id, generation, grant, key);
    } catch (error) {
      if (!isChecked(holder.keyring)) throw new AppError("waiting_for_access");
      // Its sender wrapped in good faith for the key that the log publishes.
      if (!(await isSound(holder.keyring, holder.entry.generation))) throw new AppError("waiting_for_access");
      bad.set(grantKey(grant), grant);
      // While a team is itself spoiled, even an honest server cannot be told to stop serving this.
      throw holder.keyring.kind === "team" ? new AppError("waiting_for_access") : error;
    }
  }

  /** @throws AppError `waiting_for_access` if nothing leads to it, `verification_failed` if only a bad grant to the member does. */
  const secretOf: Lookup<Secret> = oncePerGeneration(async (keyring, generation) => {
    if (keyring.kind === "person") return fromVault(keyring, generation);
    const own = made.get(generation.id);
    if (own) return own;
    let failure: unknown = new AppError("waiting_for_access");
    for (const grant of logbook.grantsOf(generation.id)) {
      try {
        return await fromGrant(keyring, generation, grant);
      } catch (error) {
        if (!isAppError(error, "waiting_for_access")) failure = error;
      }
    }
    throw failure;
  });

  const derived = <Key>(keyOf: (secret: Secret) => Promise<Key>) =>
    oncePerGeneration(async (keyring, generation) => keyOf(await secretOf(keyring, generation)));
  const unwrappingKey = derived(unwrappingKeyOf);

  /** Whether what is wrapped for a generation opens with its secret. Whoever rotates a team can publish any key. */
  const isSound: Lookup<boolean> = oncePerGeneration(
    async (keyring, generation) =>
      keyring.kind !== "team" || isWrappingKeyOf(await secretOf(keyring, generation), generation),
  );

  return {
    secretOf,
    unwrappingKey,
    isSound,
    /** The grants that have failed to open since the last call. */
    takeBadGrants(): Grant[] {
      const grants = [...bad.values()];
      bad.clear();
      return grants;
    },
    contentKey: derived(contentKeyOf),
    signingKey: derived(signingKeyOf),
    /** A secret that this client has just made. */
    remember: (generationId: Hash, secret: Secret) => void made.set(generationId, secret),
  };
}

export type Secrets = ReturnType<typeof createSecrets>;
