/** The one way that a log grows: verified, compare-and-swap on its head, in the caller's transaction. */
import { fromBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { type Action, parseEntry } from "@/protocol/keyrings/entry";
import { holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import { extendLog } from "@/protocol/keyrings/log";
import { ensure } from "@/protocol/keyrings/standing";
import { type KeyringChange, keyringTopic } from "@/protocol/keyrings/wire";
import { isPartyId, type PartyId, person, type Subject, toPartyId } from "@/protocol/party";
import type { Context, MemberContext } from "../context";
import type { Transaction } from "../db/client";
import { publish } from "../live/publish";
import { checkSharedChange, ensureCurrent } from "./check-change";
import { keyringAt, liveKeyring, locateAmong, rememberKeyring } from "./logs";
import { lockKeyrings, noteHolderChange, tellFellowHolders } from "./notify";
import { storeChange } from "./store";

/** Parses the change and finds the log that it continues, or the keyring that it replaces. */
async function begin(tx: Transaction, communityId: string, subject: Subject, change: KeyringChange) {
  const entries = change.entries.map(fromBase64).map((bytes) => ({ ...parseEntry(communityId, bytes), bytes }));
  const [first] = entries;
  ensure(first);
  const { previous, action } = first.body;
  await lockKeyrings(tx);

  if (previous === null) {
    ensure(action.type === "create" && action.subject === subject);
    const predecessor = await liveKeyring(tx, communityId, subject);
    ensureCurrent(action.replaces === (predecessor?.id ?? null));
    return { entries, first, before: null, predecessor };
  }
  const row = await tx.keyring.findFirst({ where: { head: previous, subject } });
  // A replaced circle can still let in the reader that it was waiting for.
  ensureCurrent(row && (row.liveSubject !== null || entries.every(({ body }) => body.action.type === "admit")));
  return { entries, first, before: await keyringAt(tx, communityId, row), predecessor: null };
}

const hasNewKeys = (before: Keyring | null, after: Keyring) => before?.head.generation.id !== after.head.generation.id;

/**
 * A member's first keys, a reset, a rotation or a change of custody. The caller has authenticated the member.
 * @throws AppError `keyring_moved`, `verification_failed` or `malformed`
 */
export async function appendToPerson(
  tx: Transaction,
  ctx: Pick<Context, "communityId">,
  memberId: string,
  change: KeyringChange,
): Promise<Keyring> {
  const { entries, before } = await begin(tx, ctx.communityId, person(memberId), change);
  ensure(change.grants.length === 0);
  const after = await extendLog(before, entries, () => undefined);
  await storeChange(tx, { before, after, entries, signers: [], grants: [] });
  // A change of custody alone calls for no rotation, but it changes what their screens say about who can read.
  await (hasNewKeys(before, after) ? noteHolderChange : tellFellowHolders)(tx, person(memberId));
  rememberKeyring(after);
  return after;
}

/** The viewer's current keys and, if they sign through a team, that team as it is now. */
async function signingKeyrings(tx: Transaction, ctx: MemberContext, via: string | null) {
  const own = await liveKeyring(tx, ctx.communityId, person(ctx.viewer.memberId));
  ensureCurrent(own);
  if (via === null) return { own, team: null };
  const row = await tx.keyring.findFirst({ where: { head: via, kind: "team", liveSubject: { not: null } } });
  ensureCurrent(row);
  return { own, team: await keyringAt(tx, ctx.communityId, row) };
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
 * @throws AppError `keyring_moved` (the client retries), `verification_failed`, `malformed` or `not_found`
 */
export async function appendToKeyring(
  tx: Transaction,
  ctx: MemberContext,
  subject: Subject,
  change: KeyringChange,
): Promise<Appended> {
  if (subject.startsWith("person:")) throw new AppError("forbidden");
  const { entries, first, before, predecessor } = await begin(tx, ctx.communityId, subject, change);
  const { via } = first.body;
  const { own, team } = await signingKeyrings(tx, ctx, via);
  for (const { body } of entries) ensureCurrent(body.signer === own.head.generation.id && body.via === via);

  const after = await extendLog(before, entries, locateAmong(team ? [own, team] : [own]));
  const actor = toPartyId((team ?? own).subject);
  await checkSharedChange(tx, { before, predecessor, after, actor, grants: change.grants });
  const signers = [...new Set([person(ctx.viewer.memberId), actor])];
  await storeChange(tx, { before, after, entries, signers, grants: change.grants });

  if (isPartyId(subject) && hasNewKeys(before, after)) await noteHolderChange(tx, subject);
  const told = [before, predecessor, after].flatMap((keyring) => (keyring ? holdersOf(keyring) : []));
  await publish(tx, { parties: [...new Set(told.map(({ party }) => party))] }, keyringTopic, { subject });
  rememberKeyring(after);
  return { before, predecessor, after, actor, actions: entries.map(({ body }) => body.action) };
}
