/** Writes a person's own log, which has no holders and no grants: its secrets live in the vault. */
import { toBase64 } from "../bytes";
import type { Hash } from "../crypto/hash";
import { randomSecret, type Secret } from "../crypto/secret";
import { person } from "../party";
import { type Action, type Custody, parseEntry, signEntry } from "./entry";
import { publishGeneration, signingKeyOf } from "./generation";
import type { Keyring } from "./keyring";
import { extendLog } from "./log";
import type { KeyringChange } from "./wire";

/** The keyring as it will be, the secret of its newest generation, and what to send. */
export type PersonChange = { keyring: Keyring; secret: Secret; change: KeyringChange };

type Progress = { keyring: Keyring | null; secret: Secret; change: KeyringChange };

async function append(communityId: string, { keyring, secret, change }: Progress, action: Action, nextSecret = secret) {
  const body = { previous: keyring?.head.hash ?? null, signer: keyring?.head.generation.id ?? null, via: null, action };
  const bytes = await signEntry(communityId, body, await signingKeyOf(secret));
  return {
    keyring: await extendLog(keyring, [parseEntry(communityId, bytes)], () => undefined),
    secret: nextSecret,
    change: { entries: [...change.entries, toBase64(bytes)], grants: [] },
  };
}

const nothingYet: KeyringChange = { entries: [], grants: [] };

/** New keys: at sign-up, or at a reset, which names the keyring that it `replaces`. */
export async function createPerson(
  communityId: string,
  memberId: string,
  { replaces = null, custody }: { replaces?: Hash | null; custody?: Custody } = {},
): Promise<PersonChange> {
  const secret = randomSecret();
  const generation = await publishGeneration("person", secret);
  const action: Action = { type: "create", subject: person(memberId), replaces, generation, holders: [] };
  const created = await append(communityId, { keyring: null, secret, change: nothingYet }, action);
  return custody === "assisted" ? append(communityId, created, { type: "custody", custody }) : created;
}

/** Rotates, changes custody, or both. `secret` is that of the keyring's newest generation. */
export async function changePerson(
  communityId: string,
  { keyring, secret }: { keyring: Keyring; secret: Secret },
  { rotate, custody }: { rotate?: boolean; custody?: Custody },
): Promise<PersonChange> {
  let progress: PersonChange = { keyring, secret, change: nothingYet };
  if (rotate) {
    const next = randomSecret();
    const generation = await publishGeneration("person", next);
    progress = await append(communityId, progress, { type: "rotate", generation, moved: [] }, next);
  }
  return custody ? append(communityId, progress, { type: "custody", custody }) : progress;
}
