/** The one way that a log grows: verified, compare-and-swap on its head, in the caller's transaction. */
import { fromBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { type Action, type EntryBody, parseEntry } from "@/protocol/keyrings/entry";
import { holderAt, holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import { extendLog } from "@/protocol/keyrings/log";
import { ensure } from "@/protocol/keyrings/standing";
import { type KeyringChange, keyringTopic } from "@/protocol/keyrings/wire";
import { isFixed, isPartyId, partiesIn, type PartyId, person, type Subject, toPartyId } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import type { Context, MemberContext } from "../context/context";
import { publish } from "../live/publish";
import { checkSharedChange, ensureCurrent } from "./check-change";
import { checkNewEntries, refusePadding } from "./check-entries";
import { limitOwnGrowth, limitSharedGrowth } from "./growth";
import { keyringAt, liveKeyring, locateAmong, rememberKeyring } from "./logs";
import { lockKeyrings, noteHolderChange, tellFellowHolders } from "./notify";
import { storeChange } from "./store";

export function parseChange(communityId: string, change: KeyringChange) {
  const entries = change.entries.map(fromBase64).map((bytes) => ({ ...parseEntry(communityId, bytes), bytes }));
  for (const { body, bytes } of entries) refusePadding(body, bytes.length);
  const [first] = entries;
  ensure(first);
  return { entries, first: first.body, actions: entries.map(({ body }) => body.action) };
}

/** Finds the log that a change continues, or the keyring that it replaces. */
async function findBase(tx: Transaction, ctx: Context, subject: Subject, first: EntryBody, actions: Action[]) {
  const { previous, action } = first;
  if (previous === null) {
    ensure(action.type === "create" && action.subject === subject);
    const predecessor = await liveKeyring(tx, ctx, subject);
    ensureCurrent(action.replaces === (predecessor?.id ?? null));
    return { before: null, predecessor };
  }
  const row = await tx.keyring.findFirst({ where: { head: previous, subject } });
  // A replaced circle can still let in the reader that it was waiting for.
  ensureCurrent(row && (row.liveSubject !== null || actions.every(({ type }) => type === "admit")));
  return { before: await keyringAt(tx, ctx, row), predecessor: null };
}

const hasNewKeys = (before: Keyring | null, after: Keyring) => before?.head.generation.id !== after.head.generation.id;

/**
 * A member's first keys, a reset, a rotation or a change of custody. The caller has authenticated the member.
 * @param newAccountKey The member gave their password to shut a thief out, who must not be able to prevent that.
 * @throws AppError `keyring_moved`, `verification_failed`, `malformed`, `too_large` or `rate_limited`
 */
export async function appendToPerson(
  tx: Transaction,
  ctx: Context,
  memberId: string,
  change: KeyringChange,
  newAccountKey = false,
): Promise<Keyring> {
  const subject = person(memberId);
  const { entries, first, actions } = parseChange(ctx.communityId, change);
  await lockKeyrings(tx);
  const { before } = await findBase(tx, ctx, subject, first, actions);
  ensure(change.grants.length === 0);
  // Signing up and resetting have limits of their own, and make one entry, or two with custody.
  if (before || entries.length > 2) await limitOwnGrowth(tx, ctx, memberId, entries, newAccountKey);
  const after = await extendLog(before, entries, () => undefined);
  await checkNewEntries(after, before?.entries.length ?? 0);
  await storeChange(tx, { before, after, entries, signers: [], grants: [] });
  // A change of custody alone calls for no rotation, but it changes what their screens say about who can read.
  await (hasNewKeys(before, after) ? noteHolderChange : tellFellowHolders)(tx, subject);
  rememberKeyring(ctx, after);
  return after;
}

/** The viewer's current keys and, if they sign through a team, that team as it is now. */
async function signingKeyrings(tx: Transaction, ctx: MemberContext, via: string | null) {
  const own = await liveKeyring(tx, ctx, person(ctx.viewer.memberId));
  ensureCurrent(own);
  if (via === null) return { own, team: null };
  const row = await tx.keyring.findFirst({ where: { head: via, kind: "team", liveSubject: { not: null } } });
  ensureCurrent(row);
  const team = await keyringAt(tx, ctx, row);
  ensure(holderAt(team, toPartyId(own.subject)));
  return { own, team };
}

export type Appended = {
  before: Keyring | null;
  /** The keyring that a new one replaced. */
  predecessor: Keyring | null;
  after: Keyring;
  actions: Action[];
  /** The party that the viewer signed as. */
  actor: PartyId;
};

/**
 * Verifies and stores a change to a team or circle, signed by the viewer. The log's own rules decide who may change an
 * existing keyring. The caller decides who may create one, and checks the result against its own tables: throwing
 * undoes everything. Call it before taking other locks.
 * @throws AppError `keyring_moved` (the client retries), `verification_failed`, `malformed`, `not_found`, `too_large` or
 * `rate_limited`
 */
export async function appendToKeyring(
  tx: Transaction,
  ctx: MemberContext,
  subject: Subject,
  change: KeyringChange,
): Promise<Appended> {
  if (subject.startsWith("person:")) throw new AppError("forbidden");
  const { memberId } = ctx.viewer;
  const { entries, first, actions } = parseChange(ctx.communityId, change);
  const { via } = first;
  await lockKeyrings(tx);
  const { own, team } = await signingKeyrings(tx, ctx, via);
  for (const { body } of entries) ensureCurrent(body.signer === own.head.generation.id && body.via === via);

  // Someone outside a circle gets one answer, whether or not it exists and whatever has happened in it.
  const actor = toPartyId((team ?? own).subject);
  if (isFixed(subject) && !partiesIn(subject).includes(actor)) throw new AppError("not_found");
  const { before, predecessor } = await findBase(tx, ctx, subject, first, actions);
  const base = before ?? predecessor;
  ensureCurrent(base?.kind !== "circle" || holderAt(base, actor));

  const chosen = await limitSharedGrowth(tx, ctx, { subject, signerId: memberId, before, entries });
  const after = await extendLog(before, entries, locateAmong(team ? [own, team] : [own]));
  await checkNewEntries(after, before?.entries.length ?? 0);
  await checkSharedChange(tx, { before, predecessor, after, actor, grants: change.grants });
  const signers = [...new Set([person(memberId), actor])];
  await storeChange(tx, { before, after, entries, signers, grants: change.grants, chosen });

  if (isPartyId(subject) && hasNewKeys(before, after)) await noteHolderChange(tx, subject);
  const told = [before, predecessor, after].flatMap((keyring) => (keyring ? holdersOf(keyring) : []));
  await publish(tx, { parties: [...new Set(told.map(({ party }) => party))] }, keyringTopic, { subject });
  rememberKeyring(ctx, after);
  return { before, predecessor, after, actor, actions };
}
