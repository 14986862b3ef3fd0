/** Grants what holders lack: the rest of a newcomer's history, and generations whose first grant did not work. */
import { isAppError } from "@/protocol/errors";
import { inChunks } from "@/protocol/in-chunks";
import type { GrantAddress } from "@/protocol/keyrings/grant";
import { type Generation, holderAt, type Keyring, type Place } from "@/protocol/keyrings/keyring";
import { limits } from "@/protocol/limits";
import type { PartyId } from "@/protocol/party";
import { type Gift, wrapAll } from "./draft";
import { canAct, requireUncontradicted } from "./review";
import type { Scope } from "./scope";

/**
 * By the log, not by the server's list: the party is a holder who is entitled to the generation, and `keys` are no older
 * than those that it was first due to. So nobody learns the secret to whom an honest grant would not have given it.
 */
function isEntitled(scope: Scope, keyring: Keyring, generation: Generation, party: PartyId, keys: Place): boolean {
  const now = holderAt(keyring, party);
  if (!now || now.since > generation.number || now.keyring !== keys.keyring.id || !canAct(scope, now)) return false;
  const tenure = keyring.tenures.get(party) ?? [];
  return tenure.some(({ holder }, index) => {
    const named = scope.directory.logbook.locate(holder?.generation ?? "");
    const until = tenure[index + 1]?.position ?? Infinity;
    const covers = holder && holder.since <= generation.number && generation.position < until;
    return covers && named?.keyring.id === keys.keyring.id && named.position <= keys.position;
  });
}

function giftFor(scope: Scope, address: GrantAddress): Gift[] {
  const { logbook, acceptanceOf } = scope.directory;
  const made = logbook.locate(address.generationId);
  const keys = logbook.locate(address.holderGenerationId);
  if (made?.entry.generation.id !== address.generationId || keys?.entry.generation.id !== address.holderGenerationId)
    return [];
  const { keyring, entry } = made;
  const entitled =
    acceptanceOf(keyring) === "accepted" && isEntitled(scope, keyring, entry.generation, address.party, keys);
  return entitled ? [{ keyring, address }] : [];
}

/** What waits for the member's decision about one holder's keys, or for that holder, must not hold up the others. */
async function giveTo(scope: Scope, gifts: Gift[]): Promise<void> {
  try {
    const holders = gifts.flatMap(({ keyring, address }) => holderAt(keyring, address.party) ?? []);
    requireUncontradicted(scope, holders);
    for (const batch of inChunks(gifts, limits.grantsPerBatch)) {
      const grants = await wrapAll(scope, batch);
      if (grants.length > 0) await scope.api.keyrings.grant.mutate({ grants });
    }
  } catch (error) {
    if (!isAppError(error, "keys_changed", "verification_failed", "invalid_keys")) throw error;
  }
}

export async function giveGrantsDue(scope: Scope): Promise<void> {
  const { api, directory } = scope;
  let after: GrantAddress | undefined;
  do {
    const due = await api.keyrings.grantsDue.query({ after });
    directory.expire();
    // One entry brings its whole log, so each log that is already known is asked for once.
    const hashes = due.flatMap(({ generationId, holderGenerationId }) => [generationId, holderGenerationId]);
    await directory.fetchEntries(hashes.map((hash) => directory.logbook.locate(hash)?.keyring.id ?? hash));

    const gifts = due.flatMap((address) => giftFor(scope, address));
    for (const party of new Set(gifts.map(({ address }) => address.party))) {
      const theirs = gifts.filter(({ address }) => address.party === party);
      await giveTo(scope, theirs);
    }
    after = due[limits.historyGrantsPerChange - 1];
  } while (after);
}
