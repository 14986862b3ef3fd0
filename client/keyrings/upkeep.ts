/** What a holder does on coming online, unasked: checks grants, gives those that are due, and rotates where that is. */
import type { Hash } from "@/protocol/crypto/hash";
import { type ErrorCode, isAppError } from "@/protocol/errors";
import { holderAt } from "@/protocol/keyrings/keyring";
import { ADMINS, MODERATORS, type PartyId, person, type Subject } from "@/protocol/party";
import { prepare, retrying, submitUpkeep } from "./commit";
import { draftActions } from "./draft";
import { giveGrantsDue } from "./grants-due";
import { admissions, isSpoiled, seatIn } from "./review";
import type { Scope } from "./scope";
import { settle } from "./writable";

/** These wait for the member's own decision, for another holder or for time, and must not hold up the other chores. */
const putOffBy: ErrorCode[] = [
  "keys_changed",
  "waiting_for_access",
  "forbidden",
  "verification_failed",
  "invalid_keys",
  "rate_limited",
];

async function tend(scope: Scope, { id, subject }: { id: Hash; subject: Subject }): Promise<void> {
  await scope.directory.load([person(scope.memberId), subject]);
  const keyring = scope.directory.logbook.keyring(id);
  if (keyring?.subject !== subject) return;
  if (keyring.kind === "team") return settle(scope, subject);

  // A circle rotates only when someone writes or it is spoiled. One that the member has not accepted gets no grants from them.
  const seat = seatIn(scope, keyring);
  if (!seat || scope.directory.acceptanceOf(keyring) !== "accepted") return;
  const live = scope.directory.logbook.live(subject);
  if (live?.id === id && (await isSpoiled(scope, keyring))) return settle(scope, subject);
  // A replaced circle still lets in the reader that it was waiting for, unless they have been removed since.
  const actions = admissions(scope, keyring).filter(
    (action) => action.type === "admit" && live && holderAt(live, action.party),
  );
  const draft = await draftActions(scope, seat, keyring, actions, "never");
  if (draft) await submitUpkeep(scope, draft);
}

/** A staff team starts with its first admin alone, so the server has no say in who holds it. */
async function tendStaffTeam(scope: Scope, subject: Subject): Promise<void> {
  const me = person(scope.memberId);
  await scope.directory.load([me, subject]);
  if (scope.directory.logbook.live(subject)) return settle(scope, subject);
  const draft = await prepare(scope, { subject, create: { holders: [{ party: me, role: "manager" }] } });
  if (draft) await submitUpkeep(scope, draft);
}

async function attempt<Result>(scope: Scope, chore: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await retrying(scope, chore);
  } catch (error) {
    if (!isAppError(error, ...putOffBy)) throw error;
  }
}

/** Whether it has reported any, which may call for a rotation. */
async function checkGrants(scope: Scope, party: PartyId): Promise<boolean> {
  const outcome = await scope.checks.check(party);
  if (outcome !== "stalled") return outcome === "reported";
  await settle(scope, party);
  await scope.checks.check(party);
  return true;
}

/** Whether there may be more to do. */
async function doRound(scope: Scope): Promise<boolean> {
  const { keyrings, staffTeams, unchecked, grantsDue } = await scope.api.keyrings.chores.query();
  if (keyrings.length + staffTeams.length > 0) scope.directory.expire();
  for (const subject of staffTeams.filter((team) => team === ADMINS || team === MODERATORS))
    await attempt(scope, () => tendStaffTeam(scope, subject));
  const teamsFirst = keyrings.sort(
    (a, b) => Number(b.subject.startsWith("team:")) - Number(a.subject.startsWith("team:")),
  );
  for (const keyring of teamsFirst) await attempt(scope, () => tend(scope, keyring));

  const reports = [];
  for (const party of unchecked) reports.push(await attempt(scope, () => checkGrants(scope, party)));
  if (grantsDue) await attempt(scope, () => giveGrantsDue(scope));
  return reports.includes(true);
}

/** A report calls for a rotation, which the next round makes. Whatever is spoiled after that waits for its own event. */
export async function doChores(scope: Scope): Promise<void> {
  if (await doRound(scope)) await doRound(scope);
}
