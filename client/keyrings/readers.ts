/** Who can read what is sealed for a subject, from the verified logs. */
import type { Hash } from "@/protocol/crypto/hash";
import type { Custody, Role } from "@/protocol/keyrings/entry";
import { holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import { isFixed, partiesIn, type PartyId, person, type Subject } from "@/protocol/party";
import { hasManager, wasReset } from "./review";
import type { Scope } from "./scope";

export type Reader = {
  party: PartyId;
  role: Role;
  /** The party's live keyring, if it has one. */
  keyringId: Hash | null;
  /** `waiting`: not granted yet. `lockedOut`: reset, and not yet let back in. `gone`: deactivated or deleted. */
  state: "reading" | "waiting" | "lockedOut" | "gone";
  /** The party has keys that the member has not accepted. */
  changed: boolean;
  verified: boolean;
  custody: Custody;
  /** A team's own holders. */
  members: Reader[];
};

export type Readers = {
  /** Null for a fixed circle that nobody has written to yet. */
  keyring: Keyring | null;
  readers: Reader[];
  /** A managed keyring was replaced, and the member has not accepted that. */
  changed: boolean;
  /** A managed keyring has no manager who can act. */
  orphaned: boolean;
};

/** Whether the server holds a key of any of these readers, or of anyone in their teams. */
export const anySpareKey = (readers: Reader[]): boolean =>
  readers.some(({ custody, members }) => custody === "assisted" || anySpareKey(members));

function describe(scope: Scope, party: PartyId, role: Role, state: Reader["state"]): Reader {
  const { logbook, isPinned } = scope.directory;
  const own = logbook.live(party);
  const pinned = own !== undefined && isPinned(own);
  return {
    party,
    role,
    keyringId: own?.id ?? null,
    state: !own ? "waiting" : logbook.flagsOf(own).gone ? "gone" : state,
    changed: own !== undefined && !pinned,
    verified: pinned && scope.trust.pinOf(party)?.verified === true,
    custody: own?.custody ?? "private",
    members: own ? readersIn(scope, own) : [],
  };
}

function readersIn(scope: Scope, keyring: Keyring): Reader[] {
  return holdersOf(keyring).map((holder) => {
    const lockedOut = wasReset(scope, holder) && !isFixed(keyring.subject);
    return describe(
      scope,
      holder.party,
      holder.role,
      lockedOut ? "lockedOut" : holder.generation ? "reading" : "waiting",
    );
  });
}

export async function readersOf(scope: Scope, subject: Subject): Promise<Readers> {
  const { directory } = scope;
  await directory.load([person(scope.memberId), subject]);
  const keyring = directory.logbook.live(subject) ?? null;
  const parties = keyring ? holdersOf(keyring).map(({ party }) => party) : partiesIn(subject);
  await directory.load(parties.filter((party) => party.startsWith("team:")));

  const managed = keyring !== null && !isFixed(subject);
  return {
    keyring,
    readers: keyring ? readersIn(scope, keyring) : parties.map((party) => describe(scope, party, "holder", "reading")),
    changed: managed && !directory.isPinned(keyring),
    orphaned: managed && keyring.kind !== "person" && !hasManager(scope, keyring),
  };
}

export async function readerOf(scope: Scope, party: PartyId): Promise<Reader> {
  await scope.directory.load([party]);
  return describe(scope, party, "holder", "reading");
}
