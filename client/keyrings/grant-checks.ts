/**
 * Checks the grants that other members made, since the server cannot. One that does not work is reported: the server
 * then stops serving it to this member, and asks the other holders for its generation.
 */
import type { Secret } from "@/protocol/crypto/secret";
import { isAppError } from "@/protocol/errors";
import { isWrappingKeyOf } from "@/protocol/keyrings/generation";
import { type Grant, grantKey, openGrant } from "@/protocol/keyrings/grant";
import type { Generation, Keyring } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import type { FaultReason, GrantName, UncheckedGrant } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { nextTask } from "@/protocol/next-task";
import { type PartyId, person } from "@/protocol/party";
import type { Connection } from "../connection";
import { takeTurns } from "../in-turn";
import type { Directory } from "./directory";
import type { Secrets } from "./secrets";

type Dependencies = {
  api: Connection["api"];
  communityId: string;
  memberId: string;
  directory: Directory;
  secrets: Secrets;
};

/** `stalled`: the team's current key does not work either, so nothing can be asked for until the member has rotated it. */
type Outcome = "sound" | "reported" | "stalled";

/** A check discards every bad grant that is stored, so another attempt is needed only if more came in meanwhile. */
const ATTEMPTS = 4;

export const isNoSecret = (error: unknown) => isAppError(error, "waiting_for_access", "verification_failed");

const nameOf = ({ generationId, holderGenerationId, sender }: GrantName) => ({
  generationId,
  holderGenerationId,
  sender,
});

export function createGrantChecks({ api, communityId, memberId, directory, secrets }: Dependencies) {
  const { logbook } = directory;
  const me = person(memberId);
  const turns = new Map<PartyId, ReturnType<typeof takeTurns>>();
  const discarding = new Map<PartyId, Promise<void>>();
  const suspected = new Set<string>();

  async function discard(party: PartyId, bad: Grant[]): Promise<void> {
    try {
      await check(party);
    } catch (error) {
      for (const grant of bad) suspected.delete(grantKey(grant));
      discarding.delete(party);
      throw error;
    }
    logbook.forgetGrants(bad);
    directory.expire();
  }

  /** For grants that were met before their check. One that the server serves again even so is its fault, and stays. */
  async function discardBadGrants({ kind }: Keyring): Promise<void> {
    const bad = secrets.takeBadGrants().filter((grant) => !suspected.has(grantKey(grant)));
    for (const grant of bad) suspected.add(grantKey(grant));
    for (const party of new Set(bad.map((grant) => grant.party))) {
      const theirs = bad.filter((grant) => grant.party === party);
      const done = discard(party, theirs);
      done.catch(() => undefined);
      discarding.set(party, done);
    }
    // A check obtains its own party's keys, so those must not wait for that check.
    if (kind === "circle") await Promise.all(discarding.values());
    if (kind === "team") await discarding.get(me);
  }

  /** Like `secretOf`, but first tries the grants that were made since, or that a bad one stood in front of. */
  async function obtain(keyring: Keyring, generation: Generation): Promise<Secret> {
    for (let attempt = 1; ; attempt++) {
      const suspectedBefore = suspected.size;
      try {
        return await secrets.secretOf(keyring, generation);
      } catch (error) {
        if (!isNoSecret(error)) throw error;
        await discardBadGrants(keyring);
        if (attempt === ATTEMPTS || (attempt > 1 && suspected.size === suspectedBefore)) throw error;
        await directory.fetchEntries([keyring.id]);
      }
    }
  }

  /**
   * Whether no holder has given the member a working secret for this generation.
   * @throws AppError `verification_failed` if the server insists on a bad grant
   */
  async function lacks(keyring: Keyring, generation: Generation): Promise<boolean> {
    try {
      await obtain(keyring, generation);
      return !(await secrets.isSound(keyring, generation));
    } catch (error) {
      if (isAppError(error, "waiting_for_access")) return true;
      throw error;
    }
  }

  /** The commitment is the server's word here. By lying it could only withhold a grant, which it can do anyway. */
  async function faultOf(grant: UncheckedGrant): Promise<FaultReason | null> {
    if (!logbook.locate(grant.holderGenerationId)) await directory.fetchEntries([grant.holderGenerationId]);
    const holder = logbook.locate(grant.holderGenerationId);
    ensure(holder?.keyring.subject === grant.party);
    if (await lacks(holder.keyring, holder.entry.generation)) return "unreachable";
    const key = await secrets.unwrappingKey(holder.keyring, holder.entry.generation);
    try {
      const secret = await openGrant(communityId, grant.keyringId, grant.published, grant, key);
      return (await isWrappingKeyOf(secret, grant.published)) ? null : "wrongKey";
    } catch (error) {
      if (isAppError(error, "verification_failed")) return "useless";
      throw error;
    }
  }

  async function workingKeyOf(party: PartyId): Promise<Generation | null> {
    await directory.load([party]);
    const keyring = logbook.live(party);
    return keyring && !(await lacks(keyring, keyring.head.generation)) ? keyring.head.generation : null;
  }

  async function checkAll(party: PartyId): Promise<Outcome> {
    let outcome: Outcome = "sound";
    for (;;) {
      const grants = await api.keyrings.uncheckedGrants.query({ party });
      const last = grants.at(-1);
      if (!last) return outcome;
      ensure(grants.every((grant) => grant.party === party));
      // The team keys that these are wrapped for may have been granted since the team's log was read.
      if (party !== me) directory.expire();
      const faults = [];
      for (const grant of grants) {
        const reason = await faultOf(grant);
        if (reason) faults.push({ grant, reason });
        await nextTask();
      }

      if (faults.length > 0) directory.expire();
      const wrapFor = faults.length > 0 ? (await workingKeyOf(party))?.id : null;
      if (wrapFor === undefined) return "stalled";
      await api.keyrings.reportGrants.mutate({
        party,
        through: nameOf(last),
        faults: faults.map(({ grant, reason }) => ({ ...nameOf(grant), reason })),
        wrapFor,
      });
      logbook.forgetGrants(faults.flatMap(({ grant, reason }) => (reason === "unreachable" ? [] : [grant])));
      if (faults.length > 0) outcome = "reported";
      if (grants.length < limits.grantsPerBatch) return outcome;
    }
  }

  /** Checks the grants to the member, or to one of their teams, that none of their devices has checked yet. */
  function check(party: PartyId): Promise<Outcome> {
    const inTurn = turns.get(party) ?? takeTurns();
    turns.set(party, inTurn);
    return inTurn(() => checkAll(party));
  }

  return { check, obtain, lacks };
}

export type GrantChecks = ReturnType<typeof createGrantChecks>;
