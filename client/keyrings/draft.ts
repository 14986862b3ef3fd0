/** Signs entries and wraps their grants. Each entry is verified as it is added, by the rules that every reader applies. */
import { toBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { randomSecret, type Secret } from "@/protocol/crypto/secret";
import { AppError, isAppError } from "@/protocol/errors";
import { inChunks } from "@/protocol/in-chunks";
import { type Action, type NewHolder, parseEntry, type Rules, signEntry } from "@/protocol/keyrings/entry";
import { publishGeneration } from "@/protocol/keyrings/generation";
import {
  type Grant,
  type GrantAddress,
  newGrantsOwed,
  grantsIn,
  historyOwed,
  makeGrant,
} from "@/protocol/keyrings/grant";
import { type Generation, holderAt, type Keyring } from "@/protocol/keyrings/keyring";
import { extendLog } from "@/protocol/keyrings/log";
import { ensure } from "@/protocol/keyrings/standing";
import type { KeyringChange } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { nextTask } from "@/protocol/next-task";
import { idOfParty, kindOf, type PartyId, type Subject } from "@/protocol/party";
import { sumOf } from "@/protocol/sum-of";
import { isNoSecret } from "./grant-checks";
import { partyNames } from "./party-names";
import { isSpoiled, isStale, movedHolders, ownKeyring, type Seat } from "./review";
import type { Scope } from "./scope";

/** A change that is ready to send, and what the client will know once it is stored. */
export type Draft = {
  change: KeyringChange;
  keyring: Keyring;
  secrets: Map<Hash, Secret>;
  /** Those whom it lets in are due more history than it carries. */
  leavesHistory: boolean;
};

/** Wrapping in JavaScript blocks the page, so it pauses after this many. */
const GRANTS_PER_TURN = 16;

export type Gift = { keyring: Keyring; address: GrantAddress };

/** The server cannot check what a grant holds, so a holder can make a generation that the member cannot open. */
export function secretIfAny({ secrets }: Scope, keyring: Keyring, generation: Generation): Promise<Secret | null> {
  return secrets.secretOf(keyring, generation).catch((error: unknown) => {
    if (isNoSecret(error)) return null;
    throw error;
  });
}

/** The server refuses an invalid public key, but the first release stored any. */
async function invalidKeysOf(scope: Scope, party: PartyId): Promise<AppError> {
  const name = (await partyNames(scope, [party])).get(party);
  return new AppError("invalid_keys", { subject: party, who: name ? "named" : idOfParty(party), name: name ?? "" });
}

/** Wraps for the key in the holder's own verified log, and for no other. What the member lacks is left to other holders. */
export async function wrapAll(scope: Scope, gifts: Gift[], made = new Map<Hash, Secret>()): Promise<Grant[]> {
  const grants: Grant[] = [];
  for (const some of inChunks(gifts, GRANTS_PER_TURN)) {
    if (some[0] !== gifts[0]) await nextTask();
    const wrapped = some.map(async ({ keyring, address }) => {
      const generation = keyring.generations.findLast(({ id }) => id === address.generationId);
      const holder = scope.directory.logbook.locate(address.holderGenerationId);
      const key = holder?.entry.generation.wrappingKey;
      ensure(generation && key && holder.keyring.subject === address.party);
      const secret = made.get(generation.id) ?? (await secretIfAny(scope, keyring, generation));
      if (!secret) return [];
      return makeGrant(scope.communityId, keyring.id, address, key, secret).catch(async (error: unknown) => {
        throw isAppError(error, "verification_failed") ? await invalidKeysOf(scope, address.party) : error;
      });
    });
    grants.push(...(await Promise.all(wrapped)).flat());
  }
  return grants;
}

async function startDraft(scope: Scope, base: Keyring | null, seat: Seat) {
  const { communityId, directory } = scope;
  const own = ownKeyring(scope);
  const signingKey = await scope.secrets.signingKey(own, own.head.generation);
  const entries: string[] = [];
  const secrets = new Map<Hash, Secret>();

  async function add(keyring: Keyring | null, action: Action, secret?: Secret): Promise<Keyring> {
    const body = {
      previous: keyring?.head.hash ?? null,
      signer: own.head.generation.id,
      via: seat.team?.head.hash ?? null,
      action,
    };
    const bytes = await signEntry(communityId, body, signingKey);
    try {
      const next = await extendLog(keyring, [parseEntry(communityId, bytes)], directory.logbook.locate);
      entries.push(toBase64(bytes));
      if (secret) secrets.set(next.head.hash, secret);
      return next;
    } catch (error) {
      // The signature is our own, so what failed is the right to make this change.
      throw isAppError(error, "verification_failed") ? new AppError("forbidden") : error;
    }
  }

  async function finish(keyring: Keyring): Promise<Draft> {
    const position = base?.entries.length ?? 0;
    const history = historyOwed(keyring, position);
    const share = Math.floor(limits.historyGrantsPerChange / history.length);
    const batch = history.flatMap((due) => grantsIn(keyring, due, share));
    const gifts = [...newGrantsOwed(keyring, position), ...batch].map((address) => {
      ensure(
        directory.logbook.locate(address.holderGenerationId)?.keyring.id === holderAt(keyring, address.party)?.keyring,
      );
      return { keyring, address };
    });
    const leavesHistory = batch.length < sumOf(history, ({ since, until }) => until - since);
    return { change: { entries, grants: await wrapAll(scope, gifts, secrets) }, keyring, secrets, leavesHistory };
  }

  return { add, finish };
}

type Founding = { subject: Subject; replaces: Hash | null; holders: NewHolder[]; rules?: Rules };

export async function draftCreation(scope: Scope, seat: Seat, founding: Founding): Promise<Draft> {
  if (founding.holders.length > limits.holdersPerKeyring) {
    throw new AppError("too_many_holders", { limit: limits.holdersPerKeyring });
  }
  const { add, finish } = await startDraft(scope, null, seat);
  const secret = randomSecret();
  const generation = await publishGeneration(kindOf(founding.subject), secret);
  return finish(await add(null, { type: "create", ...founding, generation }, secret));
}

/** The actions, then a rotation if one is `forced` or due and the member is still there to make it. Null: nothing to do. */
export async function draftActions(
  scope: Scope,
  seat: Seat,
  base: Keyring,
  actions: Action[],
  rotation: "forced" | "ifDue" | "never",
): Promise<Draft | null> {
  const { add, finish } = await startDraft(scope, base, seat);
  let keyring = base;
  for (const action of actions) keyring = await add(keyring, action);

  const isDue = async () => isStale(scope, keyring) || (await isSpoiled(scope, base));
  if (holderAt(keyring, seat.party) && (rotation === "forced" || (rotation === "ifDue" && (await isDue())))) {
    const secret = randomSecret();
    const generation = await publishGeneration(keyring.kind, secret);
    keyring = await add(keyring, { type: "rotate", generation, moved: movedHolders(scope, keyring) }, secret);
  }
  return keyring === base ? null : finish(keyring);
}
