/** Sends drafts to the server, and starts again from fresh logs when someone else got there first. */
import { isAppError } from "@/protocol/errors";
import type { KeyringChange } from "@/protocol/keyrings/wire";
import { isFixed, person } from "@/protocol/party";
import type { Draft } from "./draft";
import { giveGrantsDue } from "./grants-due";
import { draftPlan, partiesNamedIn, type Plan } from "./plan";
import type { Scope } from "./scope";

/** Every lost race means that someone else's change went through, so a few attempts are plenty. */
const ATTEMPTS = 8;

/** Runs `work` again, on fresh logs, when the server says that it acted on old ones. */
export async function retrying<Result>(scope: Scope, work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (attempt === ATTEMPTS || !isAppError(error, "keyring_moved", "stale_generation")) throw error;
      scope.directory.expire();
    }
  }
}

async function adopt(scope: Scope, draft: Draft): Promise<void> {
  const { directory, secrets, trust } = scope;
  const { keyring } = draft;
  const isNew = !directory.logbook.keyring(keyring.id);
  const flags = directory.logbook.flagsOf(keyring);
  for (const [generationId, secret] of draft.secrets) secrets.remember(generationId, secret);
  const stale = draft.secrets.size === 0 && flags.stale;
  directory.logbook.remember(keyring, { live: isNew || flags.live, stale, gone: false });
  const founded = draft.secrets.has(keyring.id) && !isFixed(keyring.subject);
  await Promise.all([founded && trust.pin(keyring.subject, keyring.id), trust.note([keyring], [])]);
  directory.announce();
  // The change stands whatever happens here: the server asks the next holder online for what is left.
  if (draft.leavesHistory) await giveGrantsDue(scope).catch(() => undefined);
}

/** For a draft that changes nobody's entitlement, and so needs no feature's procedure. */
export async function submitUpkeep(scope: Scope, draft: Draft): Promise<void> {
  await scope.api.keyrings.append.mutate({ subject: draft.keyring.subject, change: draft.change });
  await adopt(scope, draft);
}

/** The plan's draft, after storing any new keyring that has to come first. */
export async function prepare(scope: Scope, plan: Plan): Promise<Draft | null> {
  await scope.directory.load([person(scope.memberId), plan.subject, ...partiesNamedIn(plan)]);
  const draft = await draftPlan(scope, plan);
  if (!draft?.interim) return draft;
  await submitUpkeep(scope, draft);
  return draftPlan(scope, plan);
}

/** `submit` gets one change a plan, in order; null where a plan had nothing to change. */
export function commit<Result>(
  scope: Scope,
  plans: Plan[],
  submit: (changes: (KeyringChange | null)[]) => Promise<Result>,
): Promise<Result> {
  // A roster change is the member's decision about the roster as it is now, not as it was when last fetched.
  scope.directory.expire();
  return retrying(scope, async () => {
    const drafts = [];
    for (const plan of plans) drafts.push(await prepare(scope, plan));
    const result = await submit(drafts.map((draft) => draft?.change ?? null));
    for (const draft of drafts) if (draft) await adopt(scope, draft);
    return result;
  });
}
