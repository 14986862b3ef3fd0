/** Who may change a team's or circle's holders, and what each change does. */
import { AppError } from "../errors";
import { limits } from "../limits";
import { isFixed, memberIdOf, partiesIn, type PartyId } from "../party";
import type { Action, NewHolder, Rules } from "./entry";
import { hasRight, type Holder, holderAt, holdersOf, isManager, type Keyring } from "./keyring";
import { ensure } from "./standing";

/** A keyring while an entry is being applied to it; that entry's position is `entries.length`. */
export type Draft = Omit<Keyring, "head"> & { rules: Rules };

function put(draft: Draft, party: PartyId, holder: Holder | null) {
  draft.tenures.set(party, [...(draft.tenures.get(party) ?? []), { position: draft.entries.length, holder }]);
}

function existing(draft: Draft, party: PartyId): Holder {
  const holder = holderAt(draft, party);
  ensure(holder);
  return holder;
}

function enrol(draft: Draft, holders: NewHolder[], since: number) {
  for (const { party, role, keys } of holders) {
    ensure(!holderAt(draft, party) && (draft.kind === "circle" || memberIdOf(party)));
    const { keyring = null, generation = null } = keys ?? {};
    put(draft, party, { party, role, keyring, generation, since, admittedAt: draft.entries.length });
  }
  if (holdersOf(draft).length > limits.holdersPerKeyring) {
    throw new AppError("too_many_holders", { limit: limits.holdersPerKeyring });
  }
}

/** The holders of a new keyring. A fixed circle has exactly those in its subject, all equal. */
export function found(draft: Draft, holders: NewHolder[]) {
  enrol(draft, holders, 0);
  if (isFixed(draft.subject)) {
    const parties = partiesIn(draft.subject);
    ensure(holders.length === parties.length);
    ensure(holders.every(({ party, role }) => parties.includes(party) && role === "holder"));
  } else {
    ensure(holders.some(({ role }) => role !== "holder"));
    ensure(holders.filter(({ role }) => role === "owner").length <= 1);
  }
}

/** A newcomer gets what history the granter has, or else starts at the next generation, which must then be made. */
function firstGenerationFor(draft: Draft, granter: Holder): number {
  if (draft.rules.history) return granter.since;
  draft.needsRotation = true;
  return draft.generations.length;
}

/** An owner's place is theirs to give, unless there is none who can act. */
function mayUnseatOwner(draft: Draft, actor: Holder): boolean {
  return holdersOf(draft).every(
    ({ party, role, generation }) => role !== "owner" || !generation || party === actor.party,
  );
}

function changeRole(draft: Draft, actor: Holder, target: Holder, role: Holder["role"]) {
  ensure(isManager(actor));
  if (role === "owner" || target.role === "owner") ensure(mayUnseatOwner(draft, actor));
  const owner = holdersOf(draft).find((holder) => holder.role === "owner");
  if (role === "owner" && owner) put(draft, owner.party, { ...owner, role: "manager" });
  put(draft, target.party, { ...target, role });
}

function admit(draft: Draft, actor: Holder, target: Holder, keys: NonNullable<NewHolder["keys"]>) {
  ensure(!target.generation);
  // Keys that the old ones did not sign make a new reader, whom only a manager can let in. Fixed circles have none.
  const reset = target.keyring !== null && target.keyring !== keys.keyring;
  if (reset) ensure(isManager(actor));
  const since = reset ? firstGenerationFor(draft, actor) : Math.max(target.since, actor.since);
  put(draft, target.party, { ...target, ...keys, since, admittedAt: draft.entries.length });
}

/** @throws AppError `verification_failed` unless the actor may do this. */
export function changeRoster(draft: Draft, actor: Holder, action: Action): void {
  switch (action.type) {
    case "rotate":
      for (const { party, generation } of action.moved) {
        const holder = existing(draft, party);
        ensure(holder.generation);
        put(draft, party, { ...holder, generation });
      }
      draft.needsRotation = false;
      return;
    case "add":
      ensure(hasRight(actor, draft.rules, "add"));
      ensure(action.holders.every(({ role }) => role === "holder" || (role === "manager" && isManager(actor))));
      return enrol(draft, action.holders, firstGenerationFor(draft, actor));
    case "remove": {
      const target = existing(draft, action.party);
      ensure(!isFixed(draft.subject));
      ensure(target.party === actor.party || isManager(actor));
      if (target.role === "owner") ensure(mayUnseatOwner(draft, actor));
      draft.needsRotation = true;
      return put(draft, target.party, null);
    }
    case "role":
      return changeRole(draft, actor, existing(draft, action.party), action.role);
    case "rules":
      ensure(draft.kind === "circle" && isManager(actor));
      draft.rules = action.rules;
      return;
    case "suspend": {
      const target = existing(draft, action.party);
      ensure(target.generation && target.party !== actor.party);
      draft.needsRotation = true;
      return put(draft, target.party, { ...target, generation: null });
    }
    case "admit":
      return admit(draft, actor, existing(draft, action.party), action.keys);
    case "create":
    case "custody":
      ensure(false);
  }
}
