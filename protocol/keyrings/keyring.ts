/** What a verified log says. A Keyring is never changed: extending its log gives a new one. */
import type { Hash } from "../crypto/hash";
import type { Verifier } from "../crypto/signing";
import type { KeyringKind, PartyId, Subject } from "../party";
import type { Action, Custody, Role, Rules } from "./entry";
import type { PublicGeneration } from "./generation";

export type Generation = PublicGeneration & {
  /** The hash of the entry that made it. */
  id: Hash;
  /** From 0. */
  number: number;
  /** Of that entry in the log. */
  position: number;
  verify: Verifier | null;
};

export type Holder = {
  party: PartyId;
  role: Role;
  /** Their own keyring. Null while pending; kept while suspended. */
  keyring: Hash | null;
  /** Their generation that grants are wrapped for. Null while pending or suspended. */
  generation: Hash | null;
  /** The number of the first generation that they are entitled to. */
  since: number;
  /** The position of the entry that last gave them keys. */
  admittedAt: number;
};

/** An entry, and what holds once it is applied. */
export type Entry = {
  hash: Hash;
  action: Action;
  signerId: string;
  /** The signer's generation, and the head of the team that they signed through. */
  references: Hash[];
  generation: Generation;
  rules: Rules;
};

export type Keyring = {
  id: Hash;
  kind: KeyringKind;
  subject: Subject;
  replaces: Hash | null;
  entries: Entry[];
  head: Entry;
  generations: Generation[];
  /** Each party's changes, oldest first; a null holder means that they were removed. */
  tenures: Map<PartyId, { position: number; holder: Holder | null }[]>;
  custody: Custody;
  /** By this log alone, someone knows the current secret who may not, or a holder may not know it. */
  needsRotation: boolean;
};

/** An entry of some verified log. */
export type Place = { keyring: Keyring; position: number; entry: Entry };

/** Finds an entry by hash among the logs that are already verified. */
export type Locate = (hash: Hash) => Place | undefined;

export function placeIn(keyring: Keyring, hash: Hash): Place | undefined {
  const position = keyring.entries.findLastIndex((entry) => entry.hash === hash);
  const entry = keyring.entries[position];
  return entry && { keyring, position, entry };
}

export function holderAt(keyring: Pick<Keyring, "tenures">, party: PartyId, position = Infinity): Holder | null {
  return keyring.tenures.get(party)?.findLast((change) => change.position <= position)?.holder ?? null;
}

export function holdersOf(keyring: Pick<Keyring, "tenures">, position = Infinity): Holder[] {
  return [...keyring.tenures.keys()].flatMap((party) => holderAt(keyring, party, position) ?? []);
}

export const isManager = (holder: Holder) => holder.role !== "holder";

/** What a sealed field or a log entry can ask of its author, beyond being a holder. */
export type Right = "send" | "add" | "edit" | "manage";

export function hasRight(holder: Holder, rules: Rules, right: Right): boolean {
  return isManager(holder) || (right !== "manage" && rules[right] === "all");
}
