/** What the server asks of a change to a team or circle, beyond what its log proves. */
import { AppError } from "@/protocol/errors";
import type { Action, NewHolder } from "@/protocol/keyrings/entry";
import { addressOf, type Grant, newGrantsOwed, historyOwed } from "@/protocol/keyrings/grant";
import { type Holder, holderAt, holdersOf, isManager, type Keyring } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import { isFixed, type PartyId } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import { allKnown, type UsableKeys, usableKeys } from "./parties";

export type SharedChange = {
  before: Keyring | null;
  /** The keyring that a new one replaces. */
  predecessor: Keyring | null;
  after: Keyring;
  /** The party that the signer stands as. */
  actor: PartyId;
  grants: Grant[];
};

/** The client acted on what is no longer so: it reads again and retries. */
export function ensureCurrent(condition: unknown): asserts condition {
  if (!condition) throw new AppError("keyring_moved");
}

const canAct = (keys: UsableKeys, holder: Holder) =>
  holder.generation !== null && keys.get(holder.party)?.keyring === holder.keyring;

/** A keyring is replaced only when it cannot go on. */
function checkReplacement(predecessor: Keyring, actor: PartyId, keys: UsableKeys) {
  const holders = holdersOf(predecessor);
  if (isFixed(predecessor.subject)) {
    const wasReset = ({ party, keyring }: Holder) =>
      keyring !== null && (keys.get(party)?.keyring ?? keyring) !== keyring;
    ensureCurrent(holders.some(wasReset) || !holderAt(predecessor, actor)?.generation);
  } else {
    ensureCurrent(!holders.some((holder) => isManager(holder) && canAct(keys, holder)));
  }
}

function keysNamedIn(action: Action): Pick<NewHolder, "party" | "keys">[] {
  if (action.type === "admit") return [action];
  return "holders" in action ? action.holders : [];
}

/** Each new generation goes to all who are entitled to it. History may come in part, and nothing else may come. */
function checkGrants(after: Keyring, position: number, grants: Grant[], keys: UsableKeys) {
  const owed = newGrantsOwed(after, position);
  const history = new Map(historyOwed(after, position).map((due) => [due.party, due]));
  for (const { party, holderGenerationId } of [...owed, ...history.values()]) {
    const current = keys.get(party);
    ensureCurrent(current?.generation === holderGenerationId && current.keyring === holderAt(after, party)?.keyring);
  }

  const numbers = new Map(after.generations.map(({ id, number }) => [id, number]));
  const isHistory = ({ generationId, party, holderGenerationId }: Grant) => {
    const [due, number = -1] = [history.get(party), numbers.get(generationId)];
    return due?.holderGenerationId === holderGenerationId && number >= due.since && number < due.until;
  };
  const given = new Set(grants.map(addressOf));
  ensure(given.size === grants.length && owed.every((address) => given.has(addressOf(address))));
  ensure(grants.length === owed.length + grants.filter(isHistory).length);
}

export async function checkSharedChange(tx: Transaction, change: SharedChange): Promise<void> {
  const { before, predecessor, after, actor, grants } = change;
  const position = before?.entries.length ?? 0;
  const keys = await usableKeys(tx, [...after.tenures.keys(), ...(predecessor?.tenures.keys() ?? [])]);

  const newcomers = holdersOf(after).filter(({ party }) => !before || !holderAt(before, party));
  const newParties = newcomers.map(({ party }) => party);
  if (newParties.length > 0 && !(await allKnown(tx, newParties))) throw new AppError("not_found");
  if (predecessor) checkReplacement(predecessor, actor, keys);

  const actions = after.entries.slice(position).map(({ action }) => action);
  for (const [index, action] of actions.entries()) {
    if (action.type !== "suspend") continue;
    const target = holderAt(after, action.party, position + index - 1);
    ensureCurrent(target && !canAct(keys, target));
  }
  // Other keys than a party's own would pass for a reset, and lock it out.
  for (const { party, keys: named } of actions.flatMap(keysNamedIn)) {
    const current = keys.get(party);
    ensureCurrent(!named || (named.keyring === current?.keyring && named.generation === current.generation));
  }
  // Whoever removes a holder rotates in the same change. Only a leaver cannot, and granting to a reader need not.
  if (before && after.needsRotation && actions.some(({ type }) => type !== "admit")) ensure(!holderAt(after, actor));

  checkGrants(after, position, grants, keys);
}
