/** Turns what a feature wants of a keyring into a draft, together with whatever upkeep the keyring is due. */
import { AppError } from "@/protocol/errors";
import type { Action, NewHolder, Role, Rules } from "@/protocol/keyrings/entry";
import { holderAt, holdersOf, isManager, type Keyring } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import { isFixed, partiesIn, type PartyId, person, type Subject } from "@/protocol/party";
import { limits } from "@/protocol/limits";
import { type Draft, draftActions, draftCreation } from "./draft";
import {
  acceptedKeys,
  admissions,
  bestSeat,
  canAct,
  hasManager,
  ownKeyring,
  requireAccepted,
  requireUncontradicted,
  seatIn,
  suspensions,
  wasReset,
} from "./review";
import type { Scope } from "./scope";

type Member = { party: PartyId; role: Role };

/** An edit that is already so does nothing, which makes a change safe to repeat. */
export type Edit =
  | { type: "add"; holders: Member[] }
  | { type: "remove"; party: PartyId }
  | { type: "role"; party: PartyId; role: Role }
  | { type: "rules"; rules: Rules }
  /** Lets a holder whose keys were reset back in. */
  | { type: "readmit"; party: PartyId }
  | { type: "rotate" };

/** `as`: the party to sign as, where the member holds the keyring in more than one way. */
export type Plan = { subject: Subject; as?: PartyId } & (
  | { edits: Edit[] }
  /** A subject's first keyring. Nothing is left to do if the member has already made it. */
  | { create: { holders: Member[]; rules?: Rules } }
  /** Replaces a team that has no manager left: the holders of its log, under this manager. */
  | { newManager: PartyId }
);

export function partiesNamedIn(plan: Plan): PartyId[] {
  if ("newManager" in plan) return [plan.newManager];
  const members =
    "create" in plan ? plan.create.holders : plan.edits.flatMap((edit) => (edit.type === "add" ? edit.holders : []));
  return members.map(({ party }) => party);
}

function withKeys(scope: Scope, members: Member[]): NewHolder[] {
  return members.map(({ party, role }) => ({ party, role, keys: acceptedKeys(scope, party) }));
}

const sameRules = (a: Rules, b: Rules) =>
  a.send === b.send && a.add === b.add && a.edit === b.edit && a.history === b.history;

function actionsFor(scope: Scope, keyring: Keyring, edit: Edit): Action[] {
  if (edit.type === "rotate") return [];
  if (edit.type === "rules") return sameRules(edit.rules, keyring.head.rules) ? [] : [edit];
  if (edit.type === "add") {
    const newcomers = edit.holders.filter(({ party }) => !holderAt(keyring, party));
    if (newcomers.length > limits.holdersPerKeyring)
      throw new AppError("too_many_holders", { limit: limits.holdersPerKeyring });
    for (const { party } of newcomers) requireAccepted(scope, party);
    return newcomers.length > 0 ? [{ type: "add", holders: withKeys(scope, newcomers) }] : [];
  }
  const holder = holderAt(keyring, edit.party);
  if (edit.type === "remove") return holder ? [edit] : [];
  if (edit.type === "role") return holder?.role === edit.role ? [] : [edit];
  if (!holder || !wasReset(scope, holder)) return [];
  requireAccepted(scope, edit.party);
  const keys = acceptedKeys(scope, edit.party);
  return keys ? [{ type: "admit", party: edit.party, keys }] : [];
}

function draftNew(scope: Scope, subject: Subject, members: Member[], rules?: Rules, as?: PartyId): Promise<Draft> {
  const holders = withKeys(scope, members);
  const outsider = subject.startsWith("team:") ? { party: person(scope.memberId), team: null } : null;
  const seat =
    bestSeat(
      scope,
      holders.filter(({ keys }) => keys),
      as,
    ) ?? outsider;
  if (!seat) throw new AppError("waiting_for_access");
  return draftCreation(scope, seat, {
    subject,
    replaces: scope.directory.logbook.live(subject)?.id ?? null,
    holders,
    rules,
  });
}

/** The server hears of a new id before its keyring exists, and could answer with a keyring of its own making. */
function isFounded(scope: Scope, subject: Subject): boolean {
  const keyring = scope.directory.logbook.live(subject);
  if (!keyring && !scope.trust.pinOf(subject)) return false;
  ensure(keyring?.replaces === null && keyring.entries[0]?.references[0] === ownKeyring(scope).head.generation.id);
  return true;
}

function draftTakeover(scope: Scope, keyring: Keyring, manager: PartyId): Promise<Draft> {
  if (hasManager(scope, keyring)) throw new AppError("conflict");
  requireAccepted(scope, manager);
  const others = holdersOf(keyring).filter(({ party }) => party !== manager);
  return draftNew(scope, keyring.subject, [...others, { party: manager, role: "manager" }]);
}

/** The same roster in a new keyring. In a group, whoever makes it becomes a manager. */
export function draftReplacement(scope: Scope, keyring: Keyring, as?: PartyId): Promise<Draft> {
  const holders = holdersOf(keyring);
  const maker = keyring.kind === "circle" ? bestSeat(scope, holders, as)?.party : undefined;
  const members = holders.map(({ party, role }) => ({
    party,
    role: party === maker && role === "holder" ? "manager" : role,
  }));
  return draftNew(scope, keyring.subject, members, keyring.kind === "circle" ? keyring.head.rules : undefined, maker);
}

function draftFixed(scope: Scope, subject: Subject, as?: PartyId): Promise<Draft> | null {
  const parties = partiesIn(subject);
  for (const party of parties) requireAccepted(scope, party);
  const keyring = scope.directory.logbook.live(subject);
  if (keyring && seatIn(scope, keyring, as) && !holdersOf(keyring).some((holder) => wasReset(scope, holder)))
    return null;
  return draftNew(
    scope,
    subject,
    parties.map((party) => ({ party, role: "holder" })),
    undefined,
    as,
  );
}

/** Whether the member managed this keyring under keys that they have lost, and nobody is left to let them back in. */
function isOrphanedBy(scope: Scope, keyring: Keyring, as?: PartyId): boolean {
  const locked = holdersOf(keyring).filter((holder) => isManager(holder) && !canAct(scope, holder) && holder.keyring);
  return !hasManager(scope, keyring) && bestSeat(scope, locked, as) !== null;
}

/**
 * Null if there is nothing to change. With `interim`, the draft only makes the keyring usable, and the plan must be
 * drafted again once it is stored.
 */
export async function draftPlan(scope: Scope, plan: Plan): Promise<(Draft & { interim?: true }) | null> {
  const { subject, as } = plan;
  if ("create" in plan) {
    if (isFounded(scope, subject)) return null;
    for (const { party } of plan.create.holders) requireAccepted(scope, party);
    return draftNew(scope, subject, plan.create.holders, plan.create.rules, as);
  }
  const founding = isFixed(subject) ? draftFixed(scope, subject, as) : null;
  if (founding) return { ...(await founding), interim: true };

  const keyring = scope.directory.logbook.live(subject);
  if (!keyring) throw new AppError("not_found");
  requireAccepted(scope, subject);
  if ("newManager" in plan) return draftTakeover(scope, keyring, plan.newManager);
  const seat = seatIn(scope, keyring, as);
  if (!seat) {
    if (isOrphanedBy(scope, keyring, as)) return { ...(await draftReplacement(scope, keyring, as)), interim: true };
    throw new AppError(mayWait(scope, keyring) ? "waiting_for_access" : "forbidden");
  }
  if (seat.team) requireAccepted(scope, seat.party);

  const edits = plan.edits.flatMap((edit) => actionsFor(scope, keyring, edit));
  const removed = edits.flatMap((action) => (action.type === "remove" ? [action.party] : []));
  // Whoever leaves makes no new generation, so it is nothing to them who stays.
  if (!removed.includes(seat.party)) {
    requireUncontradicted(
      scope,
      holdersOf(keyring).filter(({ party }) => !removed.includes(party)),
    );
  }
  const upkeep = [...suspensions(scope, keyring), ...admissions(scope, keyring)].filter(
    (action) => action.type !== "admit" || !removed.includes(action.party),
  );
  const forced = plan.edits.some(({ type }) => type === "rotate");
  return draftActions(scope, seat, keyring, [...upkeep, ...edits], forced ? "forced" : "ifDue");
}

/** Whether the member is named in the keyring, or in one of its teams, without the keys to act there yet. */
function mayWait(scope: Scope, keyring: Keyring): boolean {
  const me = person(scope.memberId);
  return holdersOf(keyring).some(({ party }) => {
    const team = party.startsWith("team:") ? scope.directory.logbook.live(party) : undefined;
    return party === me || (team && holderAt(team, me));
  });
}
