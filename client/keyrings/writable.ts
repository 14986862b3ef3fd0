/** Brings a keyring to where it is safe to seal under: created, replaced, granted and rotated as its logs require. */
import { AppError, isAppError } from "@/protocol/errors";
import { holderAt, holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import { partiesIn, type PartyId, person, type Subject } from "@/protocol/party";
import { prepare, retrying, submitUpkeep } from "./commit";
import { isSpoiled, isStale, ownKeyring, type Seat, seatIn } from "./review";
import type { Scope } from "./scope";

export type Writable = { keyring: Keyring; own: Keyring; seat: Seat };

export async function settle(scope: Scope, subject: Subject, as?: PartyId): Promise<void> {
  const draft = await prepare(scope, { subject, as, edits: [] });
  if (draft) await submitUpkeep(scope, draft);
}

/** Outsiders cannot rotate a team, but its own members must before they seal to it. */
async function settleOwnTeams(scope: Scope, subject: Subject): Promise<void> {
  const { logbook } = scope.directory;
  const keyring = logbook.live(subject);
  for (const party of keyring ? holdersOf(keyring).map((holder) => holder.party) : partiesIn(subject)) {
    const team = party.startsWith("team:") ? logbook.live(party) : undefined;
    if (!team || !holderAt(team, person(scope.memberId))) continue;
    try {
      await settle(scope, party);
    } catch (error) {
      // Still waiting to be let into the team, the member is an outsider to it.
      if (!isAppError(error, "waiting_for_access")) throw error;
    }
  }
}

async function makeWritable(scope: Scope, subject: Subject, as?: PartyId): Promise<Writable> {
  await scope.directory.load([person(scope.memberId), subject]);
  await settleOwnTeams(scope, subject);
  await settle(scope, subject, as);
  const keyring = scope.directory.logbook.live(subject);
  const seat = keyring && seatIn(scope, keyring, as);
  // Something newer arrived meanwhile.
  if (!seat || isStale(scope, keyring) || (await isSpoiled(scope, keyring))) throw new AppError("keyring_moved");
  return { keyring, own: ownKeyring(scope), seat };
}

/** While no log, pin or flag changes, the answer stands: sealing for 500 readers then costs what it does for two. */
export function createWritable(scope: Scope) {
  const { directory, trust } = scope;
  const settled = new Map<string, { version: number; pins: unknown; writable: Writable }>();
  const running = new Map<string, Promise<Writable>>();

  async function work(key: string, subject: Subject, as?: PartyId) {
    try {
      return await retrying(scope, async () => {
        const { version } = directory.logbook;
        const { pins } = trust.current();
        const writable = await makeWritable(scope, subject, as);
        settled.set(key, { version, pins, writable });
        return writable;
      });
    } finally {
      running.delete(key);
    }
  }

  return async (subject: Subject, as?: PartyId): Promise<Writable> => {
    const key = `${subject} ${as ?? ""}`;
    const last = settled.get(key);
    if (
      last?.version === directory.logbook.version &&
      last.pins === trust.current().pins &&
      directory.isLoaded(subject)
    ) {
      return last.writable;
    }
    const result = running.get(key) ?? work(key, subject, as);
    running.set(key, result);
    return result;
  };
}
