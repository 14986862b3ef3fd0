/** What a holder does on coming online, unasked: grants to waiting readers, and rotates teams that lost someone. */
import type { Hash } from "@/protocol/crypto/hash";
import { type ErrorCode, isAppError } from "@/protocol/errors";
import { holderAt } from "@/protocol/keyrings/keyring";
import { ADMINS, MODERATORS, person, type Subject } from "@/protocol/party";
import { prepare, retrying, submitUpkeep } from "./commit";
import { draftActions } from "./draft";
import { admissions, seatIn } from "./review";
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

  // A circle rotates only when someone writes. One that the member has not accepted gets no grants from them.
  const seat = seatIn(scope, keyring);
  if (!seat || scope.directory.acceptanceOf(keyring) !== "accepted") return;
  // A replaced circle still lets in the reader that it was waiting for, unless they have been removed since.
  const live = scope.directory.logbook.live(subject);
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

export async function doChores(scope: Scope): Promise<void> {
  const { keyrings, staffTeams } = await scope.api.keyrings.chores.query();
  if (keyrings.length + staffTeams.length === 0) return;
  scope.directory.expire();
  const teamsFirst = keyrings.sort(
    (a, b) => Number(b.subject.startsWith("team:")) - Number(a.subject.startsWith("team:")),
  );
  const chores = [
    ...staffTeams
      .filter((team) => team === ADMINS || team === MODERATORS)
      .map((subject) => () => tendStaffTeam(scope, subject)),
    ...teamsFirst.map((keyring) => () => tend(scope, keyring)),
  ];
  for (const chore of chores) {
    try {
      await retrying(scope, chore);
    } catch (error) {
      if (!isAppError(error, ...putOffBy)) throw error;
    }
  }
}
