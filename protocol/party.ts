import * as z from "zod";
import { AppError } from "./errors";
import { limits } from "./limits";

/** A person or a team: whoever can hold a keyring. A party's id is also the subject of its own keyring. */
export type PartyId = `person:${string}` | `team:${string}`;

/** What a keyring is for. There is one live keyring a subject. */
export type Subject = PartyId | `fixed:${string}` | `managed:${string}`;

export const ADMINS = "team:admins" satisfies PartyId;
export const MODERATORS = "team:moderators" satisfies PartyId;

const UUID = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}";
const PARTY = `(?:person:${UUID}|team:(?:admins|moderators|${UUID}))`;
const partyPattern = new RegExp(`^${PARTY}$`);
const subjectPattern = new RegExp(`^(?:${PARTY}|fixed:[a-z]+:${PARTY}(?:,${PARTY})*|managed:[a-z]+:${UUID})$`);

export const isPartyId = (text: string): text is PartyId => partyPattern.test(text);

function isSubject(text: string): text is Subject {
  if (text.length > limits.subjectChars || !subjectPattern.test(text)) return false;
  // Sorted and distinct, so that one set of readers has one spelling.
  return partiesIn(text).every((party, index, all) => index === 0 || (all[index - 1] ?? "") < party);
}

/** A record's or member's id: a UUID in lower case, the one spelling that PostgreSQL gives back. */
export const idSchema = z.string().regex(new RegExp(`^${UUID}$`));
export const partyIdSchema = z.custom<PartyId>((value) => typeof value === "string" && isPartyId(value));
export const subjectSchema = z.custom<Subject>((value) => typeof value === "string" && isSubject(value));

export const person = (memberId: string): PartyId => `person:${memberId}`;
export const team = (organisationId: string): PartyId => `team:${organisationId}`;

/** What follows `person:` or `team:`: the member's or organisation's id, or a staff team's name. */
export const idOfParty = (party: PartyId) => party.slice(party.indexOf(":") + 1);

/** The member's id if the party is a person, else null. */
export function memberIdOf(party: string): string | null {
  return party.startsWith("person:") ? party.slice("person:".length) : null;
}

/** A circle whose holders are exactly these parties, for ever. `purpose` is one lower-case word. */
export function fixedCircle(purpose: string, ...parties: PartyId[]): Subject {
  return `fixed:${purpose}:${[...new Set(parties)].sort().join(",")}`;
}

/** A circle whose managers decide who holds it. */
export function managedCircle(purpose: string, id: string): Subject {
  return `managed:${purpose}:${id}`;
}

export const isFixed = (subject: string) => subject.startsWith("fixed:");

/** The holders that a fixed circle's subject determines; none for any other subject. */
export function partiesIn(subject: string): PartyId[] {
  if (!isFixed(subject)) return [];
  return subject
    .slice(subject.indexOf(":", "fixed:".length) + 1)
    .split(",")
    .filter(isPartyId);
}

export type KeyringKind = "person" | "team" | "circle";

export function kindOf(subject: Subject): KeyringKind {
  if (subject.startsWith("person:")) return "person";
  return subject.startsWith("team:") ? "team" : "circle";
}

/** For a subject read from the database or a reply. @throws AppError `malformed` */
export function toSubject(text: string): Subject {
  if (!isSubject(text)) throw new AppError("malformed");
  return text;
}

/** For a party read from the database or a reply. @throws AppError `malformed` */
export function toPartyId(text: string): PartyId {
  if (!isPartyId(text)) throw new AppError("malformed");
  return text;
}
