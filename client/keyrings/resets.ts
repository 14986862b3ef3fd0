/** The member's own decisions after someone's keys were reset. */
import type { Hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import { inChunks } from "@/protocol/in-chunks";
import { type Generation, holderAt, holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import { limits } from "@/protocol/limits";
import { type PartyId, person, type Subject } from "@/protocol/party";
import { prepare, retrying, submitUpkeep } from "./commit";
import { type Gift, secretIfAny, wrapAll } from "./draft";
import { draftReplacement } from "./plan";
import { acceptedKeys, hasManager, requireAccepted, wasReset } from "./review";
import type { Scope } from "./scope";

/** Whether the member has moved on to a keyring that replaces this one, so that its secrets open only the past. */
const isSuperseded = ({ directory }: Scope, keyring: Keyring) =>
  directory.logbook.isReplaced(keyring) &&
  !directory.isPinned(keyring) &&
  directory.acceptanceOf(keyring) === "accepted";

/**
 * By the log, not by the server's list: the party is a holder, and once had keys while entitled to this generation.
 * Time spent locked out counts only once the circle is superseded. Until then it is for a manager to let them back in.
 */
function wasEntitled(scope: Scope, keyring: Keyring, party: PartyId, generation: Generation): boolean {
  const tenure = keyring.tenures.get(party) ?? [];
  const covered = tenure.some(({ holder }, index) => {
    const until = tenure[index + 1]?.position ?? Infinity;
    const keyed = until === Infinity && isSuperseded(scope, keyring) ? holder?.keyring : holder?.generation;
    return holder && keyed && holder.since <= generation.number && generation.position < until;
  });
  return covered && keyring.kind === "circle" && holderAt(keyring, party) !== null;
}

/** What the member can open and the party has lost. */
async function* lostHistory(
  scope: Scope,
  party: PartyId,
): AsyncGenerator<{ keyring: Keyring; generation: Generation }> {
  let after: Hash | undefined;
  do {
    const generationIds = await scope.api.keyrings.lostHistory.query({ party, after });
    await scope.directory.fetchEntries(generationIds);
    for (const { keyring, entry } of generationIds.flatMap((id) => scope.directory.logbook.locate(id) ?? [])) {
      const { generation } = entry;
      if (wasEntitled(scope, keyring, party, generation) && (await secretIfAny(scope, keyring, generation)))
        yield { keyring, generation };
    }
    after = generationIds[limits.grantsPerChange - 1];
  } while (after);
}

export const hasLostHistory = async (scope: Scope, party: PartyId) => !(await lostHistory(scope, party).next()).done;

/** Those in a restarted circle who came to it with new keys, which the member accepts. They may have lost its past. */
export async function returnedTo(scope: Scope, subject: Subject): Promise<PartyId[]> {
  const { directory, memberId } = scope;
  await directory.load([person(memberId), subject]);
  const live = directory.logbook.live(subject);
  const replaced = directory.logbook.keyring(live?.replaces ?? "");
  if (!live || !replaced || !directory.isPinned(live)) return [];
  return holdersOf(replaced)
    .filter((holder) => wasReset(scope, holder))
    .map(({ party }) => party)
    .filter((party) => party !== person(memberId) && holderAt(live, party) && acceptedKeys(scope, party));
}

/** @throws AppError `keys_changed` until the member has accepted the party's new keys. */
export function giveBackHistory(scope: Scope, party: PartyId): Promise<void> {
  scope.directory.expire();
  return retrying(scope, async () => {
    await scope.directory.load([party]);
    const lost = [];
    for await (const item of lostHistory(scope, party)) lost.push(item);
    requireAccepted(scope, party);
    const keys = acceptedKeys(scope, party);
    if (!keys) throw new AppError("not_found");
    const gifts = lost.map(({ keyring, generation }): Gift => ({
      keyring,
      address: { generationId: generation.id, party, holderGenerationId: keys.generation },
    }));
    for (const batch of inChunks(gifts, limits.historyGrantsPerChange))
      await scope.api.keyrings.giveBackHistory.mutate({ party, grants: await wrapAll(scope, batch) });
  });
}

/** Lets a party that was reset back into teams and circles that the member manages. */
export async function readmit(scope: Scope, party: PartyId, subjects: Subject[]): Promise<void> {
  scope.directory.expire();
  for (const subject of subjects) {
    await retrying(scope, async () => {
      const draft = await prepare(scope, { subject, edits: [{ type: "readmit", party }] });
      if (draft) await submitUpkeep(scope, draft);
    });
  }
}

/** Starts a group or team afresh with the same roster. Does nothing while it has a manager who can act. */
export function replaceOrphan(scope: Scope, subject: Subject): Promise<void> {
  scope.directory.expire();
  return retrying(scope, async () => {
    await scope.directory.load([person(scope.memberId), subject]);
    const keyring = scope.directory.logbook.live(subject);
    if (!keyring) throw new AppError("not_found");
    requireAccepted(scope, subject);
    if (!hasManager(scope, keyring)) await submitUpkeep(scope, await draftReplacement(scope, keyring));
  });
}
