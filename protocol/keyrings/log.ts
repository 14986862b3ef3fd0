/** Verifies a keyring's log. The browser and the server run this same code. */
import type { Hash } from "../crypto/hash";
import { verifierFor } from "../crypto/signing";
import { isFixed, kindOf, memberIdOf, type Subject } from "../party";
import type { Action, ParsedEntry, Rules } from "./entry";
import type { PublicGeneration } from "./generation";
import { holderAt, isManager, type Keyring, type Locate } from "./keyring";
import { changeRoster, type Draft, found } from "./roster";
import { checkSignature, ensure, findSigner, standingOf } from "./standing";

/** The rules of every team, and of a managed circle that states none. */
export const defaultRules: Rules = { send: "all", add: "managers", edit: "managers", history: true };
const fixedRules: Rules = { ...defaultRules, edit: "all" };

function initialRules(subject: Subject, stated: Rules | undefined): Rules {
  ensure(!stated || subject.startsWith("managed:"));
  return stated ?? (isFixed(subject) ? fixedRules : defaultRules);
}

function begin({ hash, body: { action } }: ParsedEntry): Draft {
  ensure(action.type === "create");
  const { subject, replaces } = action;
  return {
    id: hash,
    kind: kindOf(subject),
    subject,
    replaces,
    entries: [],
    generations: [],
    tenures: new Map(),
    rules: initialRules(subject, action.rules),
    custody: "private",
    needsRotation: false,
  };
}

function resume(keyring: Keyring): Draft {
  const { head, entries, generations, tenures, ...rest } = keyring;
  return {
    ...rest,
    entries: [...entries],
    generations: [...generations],
    tenures: new Map(tenures),
    rules: head.rules,
  };
}

function addGeneration(draft: Draft, id: Hash, published: PublicGeneration) {
  const { wrappingKey, verifyingKey } = published;
  ensure(!!wrappingKey === (draft.kind !== "circle") && !!verifyingKey === (draft.kind === "person"));
  const verify = verifyingKey ? verifierFor(verifyingKey) : null;
  draft.generations.push({
    ...published,
    id,
    number: draft.generations.length,
    position: draft.entries.length,
    verify,
  });
}

/** A person's first entry is signed by its own key, and each later one by the newest key before it. */
async function applyToPerson(draft: Draft, { body, signed, signature }: ParsedEntry): Promise<string> {
  const { action } = body;
  const current = draft.generations.at(-1);
  ensure(body.signer === (current?.id ?? null) && body.via === null);
  const verifyingKey = action.type === "create" ? action.generation.verifyingKey : current?.verifyingKey;
  ensure(verifyingKey && (await verifierFor(verifyingKey)(signature, signed)));

  if (action.type === "create") ensure(action.holders.length === 0);
  else if (action.type === "rotate") ensure(action.moved.length === 0);
  else {
    ensure(action.type === "custody");
    draft.custody = action.custody;
  }
  const memberId = memberIdOf(draft.subject);
  ensure(memberId);
  return memberId;
}

async function applyToShared(draft: Draft, { body, signed, signature }: ParsedEntry, locate: Locate): Promise<string> {
  const { action, via } = body;
  ensure(body.signer);
  const signer = findSigner(locate, body.signer);
  await checkSignature(signer, signature, signed);
  const standing = () => standingOf(locate, draft, Infinity, signer, via);

  if (action.type !== "create") {
    changeRoster(draft, standing(), action);
    // Otherwise a key could retire itself here, and leave behind a generation that it knows and that looks fresh.
    if (action.type === "rotate") standing();
  } else {
    found(draft, action.holders);
    if (draft.kind === "team" && via === null && !holderAt(draft, `person:${signer.memberId}`)) {
      // An admin can set up a team for others. They know its first secret, so its first holder online rotates.
      draft.needsRotation = true;
    } else {
      const creator = standing();
      ensure(isFixed(draft.subject) || draft.kind === "team" || isManager(creator));
    }
  }
  return signer.memberId;
}

const makesGeneration = (action: Action) => action.type === "create" || action.type === "rotate";

/** The entries of other logs that `locate` must find for this one to verify. */
export function referencesOf({ body }: ParsedEntry): Hash[] {
  return [body.signer, body.via].filter((hash) => hash !== null);
}

/**
 * The keyring after these entries, starting a new one if `keyring` is null.
 * @throws AppError `verification_failed` for a broken link, a bad signature or a change that its signer may not make.
 */
export async function extendLog(keyring: Keyring | null, entries: ParsedEntry[], locate: Locate): Promise<Keyring> {
  const draft = keyring ? resume(keyring) : entries[0] && begin(entries[0]);
  ensure(draft);
  for (const entry of entries) {
    const { previous, action } = entry.body;
    ensure(previous === (draft.entries.at(-1)?.hash ?? null) && (action.type === "create") === (previous === null));
    const signerId = await (draft.kind === "person"
      ? applyToPerson(draft, entry)
      : applyToShared(draft, entry, locate));
    if (makesGeneration(action)) addGeneration(draft, entry.hash, action.generation);
    const generation = draft.generations.at(-1);
    ensure(generation);
    const references = referencesOf(entry);
    draft.entries.push({ hash: entry.hash, action, signerId, references, generation, rules: draft.rules });
  }
  const head = draft.entries.at(-1);
  ensure(head);
  return { ...draft, head };
}
