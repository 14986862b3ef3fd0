/** Works out from the verified logs where the member stands in a keyring, and what it needs before anyone writes. */
import { AppError, isAppError } from "@/protocol/errors";
import type { Action, HolderKeys } from "@/protocol/keyrings/entry";
import { type Holder, holderAt, holdersOf, isManager, type Keyring, placeIn } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import { isFixed, type PartyId, person, type Subject } from "@/protocol/party";
import type { Scope } from "./scope";

/** The member's own keyring, which must be the one in their vault. */
export function ownKeyring({ directory, memberId }: Scope): Keyring {
  const own = directory.logbook.live(person(memberId));
  ensure(own && directory.isPinned(own));
  return own;
}

/** A party's live keyring, unless it has none or is gone. */
function usableKeyring({ directory: { logbook } }: Scope, party: PartyId): Keyring | undefined {
  const keyring = logbook.live(party);
  return keyring && !logbook.flagsOf(keyring).gone ? keyring : undefined;
}

const keysIn = (keyring: Keyring): HolderKeys => ({ keyring: keyring.id, generation: keyring.head.generation.id });

/** @throws AppError `keys_changed` if the subject has a keyring that the member has not accepted. */
export function requireAccepted({ directory }: Scope, subject: Subject): void {
  const keyring = directory.logbook.live(subject);
  if (keyring && !isFixed(subject) && !directory.isPinned(keyring)) throw new AppError("keys_changed", { subject });
}

/** The keys to name for a party, or null if it has none that the member accepts. It then stands as pending. */
export function acceptedKeys(scope: Scope, party: PartyId): HolderKeys | null {
  const keyring = usableKeyring(scope, party);
  return keyring && scope.directory.isPinned(keyring) ? keysIn(keyring) : null;
}

/** Whether the holder is in the log with the keyring that it has now. */
export function canAct(scope: Scope, holder: Holder): boolean {
  return holder.generation !== null && usableKeyring(scope, holder.party)?.id === holder.keyring;
}

/**
 * A manager's choice of keys for the others stands unless the member knows better: the keys do not follow from those
 * that they accepted, or they verified others. A holder who was reset and is not back in cannot act, and stops nobody.
 * @throws AppError `keys_changed`
 */
export function requireUncontradicted(scope: Scope, holders: Holder[]): void {
  const { directory, trust } = scope;
  for (const holder of holders) {
    const keyring = directory.logbook.live(holder.party);
    const pin = trust.pinOf(holder.party);
    if (!keyring || !pin || pin.keyring === keyring.id || !canAct(scope, holder)) continue;
    const isSuccessor = directory.acceptanceOf(keyring) === "changed" && !pin.skipped?.includes(keyring.id);
    if (pin.verified || !isSuccessor) throw new AppError("keys_changed", { subject: holder.party });
  }
}

/** How the member can sign as a party: directly (`team` is null), or through that team. */
export type Seat = { party: PartyId; team: Keyring | null };

function seatAs(scope: Scope, party: PartyId): Seat | null {
  const me = person(scope.memberId);
  if (party === me) return { party, team: null };
  const team = party.startsWith("team:") ? scope.directory.logbook.live(party) : undefined;
  const holder = team && holderAt(team, me);
  return team && holder && canAct(scope, holder) ? { party, team } : null;
}

/** The member's strongest place among these holders; their own before a team's of the same rank. */
export function bestSeat(scope: Scope, holders: Pick<Holder, "party" | "role">[], as?: PartyId): Seat | null {
  const rank = ({ party, role }: Pick<Holder, "party" | "role">) =>
    ["holder", "manager", "owner"].indexOf(role) * 2 + (party.startsWith("person:") ? 1 : 0);
  const mine = holders.filter(({ party }) => (!as || party === as) && seatAs(scope, party));
  const [best] = mine.sort((a, b) => rank(b) - rank(a));
  return best ? seatAs(scope, best.party) : null;
}

export function seatIn(scope: Scope, keyring: Keyring, as?: PartyId): Seat | null {
  return bestSeat(
    scope,
    holdersOf(keyring).filter((holder) => canAct(scope, holder)),
    as,
  );
}

export function wasReset(scope: Scope, { party, keyring }: Holder): boolean {
  return keyring !== null && (usableKeyring(scope, party)?.id ?? keyring) !== keyring;
}

export const hasManager = (scope: Scope, keyring: Keyring) =>
  holdersOf(keyring).some((holder) => isManager(holder) && canAct(scope, holder));

/** Lets in the readers who have been waiting and now have keys, or have come back with the same ones. */
export function admissions(scope: Scope, keyring: Keyring): Action[] {
  return holdersOf(keyring).flatMap((holder): Action[] => {
    const keys = holder.generation ? null : acceptedKeys(scope, holder.party);
    return keys && !wasReset(scope, holder) ? [{ type: "admit", party: holder.party, keys }] : [];
  });
}

/** Cuts off the holders who are gone or were reset. */
export function suspensions(scope: Scope, keyring: Keyring): Action[] {
  return holdersOf(keyring).flatMap((holder): Action[] => {
    if (!holder.generation) return [];
    // Without the holder's log there is no telling whether its keys have moved on.
    ensure(scope.directory.logbook.live(holder.party));
    return canAct(scope, holder) ? [] : [{ type: "suspend", party: holder.party }];
  });
}

/**
 * The holders whose own keyring has a newer generation than this log names.
 * @throws AppError `keyring_moved` if what is known of a holder's log stops short of the generation named.
 */
export function movedHolders(scope: Scope, keyring: Keyring) {
  return holdersOf(keyring).flatMap(({ party, keyring: own, generation: named }) => {
    const theirs = scope.directory.logbook.keyring(own ?? "");
    if (!named || !theirs || theirs.head.generation.id === named) return [];
    if (!placeIn(theirs, named)) throw new AppError("keyring_moved");
    return [{ party, generation: theirs.head.generation.id }];
  });
}

export function isStale(scope: Scope, keyring: Keyring): boolean {
  return (
    keyring.needsRotation || scope.directory.logbook.flagsOf(keyring).stale || movedHolders(scope, keyring).length > 0
  );
}

/** Whether whoever made the current generation left the member without a working secret for it. */
export async function isSpoiled(scope: Scope, keyring: Keyring): Promise<boolean> {
  try {
    return await scope.checks.lacks(keyring, keyring.head.generation);
  } catch (error) {
    // The server insists on a bad grant. A rotation would only hide that, and sealing fails by itself.
    if (isAppError(error, "verification_failed")) return false;
    throw error;
  }
}
