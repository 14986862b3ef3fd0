/** Getting back in without the password. `password` is the new one. Each signs the member's other devices out. */
import { decryptVault, type Owner, unwrapAccountKey } from "@/protocol/auth/account-key";
import { parseRecoveryKey } from "@/protocol/auth/recovery-key";
import { fromBase64 } from "@/protocol/bytes";
import { type Secret, toSecret } from "@/protocol/crypto/secret";
import { AppError } from "@/protocol/errors";
import { type Custody, parseEntry } from "@/protocol/keyrings/entry";
import { extendLog } from "@/protocol/keyrings/log";
import { ensure } from "@/protocol/keyrings/standing";
import type { KeyBundle } from "@/protocol/keyrings/wire";
import { person } from "@/protocol/party";
import type { Connection } from "../connection";
import type { Session } from "../session";
import { newVault } from "../vault/new-vault";
import { enter } from "./enter";
import { lastStep, newAttempt, resumableStep } from "./last-step";
import { registerPassword } from "./password";
import { signInUnder } from "./sign-in";

type NewPassword = { password: string; code?: string };

export async function recover(
  connection: Connection,
  { email, recoveryKey, password, code }: NewPassword & { email: string; recoveryKey: string },
): Promise<Session> {
  const { auth } = connection.api;
  const key = parseRecoveryKey(recoveryKey);
  const { request, lock } = await registerPassword(password);
  const { owner, challenge, response, vault, wrap } = await auth.startRecovery.mutate({
    email,
    proof: key.proof,
    code,
    request,
  });
  const accountKey = await unwrapAccountKey(owner, key, wrap);
  // The old password's wrap is given up only for a key that is seen to open the vault.
  await decryptVault(owner, accountKey, vault.content);
  const finishing = auth.finishRecovery.mutate({ challenge, password: await lock(response, owner, accountKey) });
  return lastStep(finishing.then((entry) => enter(connection, entry, accountKey)));
}

async function verifyOwnLog({ communityId, memberId }: Owner, { logs }: KeyBundle) {
  const entries = logs.flat().find(({ live }) => live)?.entries ?? [];
  const keyring = await extendLog(
    null,
    entries.map((entry) => parseEntry(communityId, fromBase64(entry))),
    () => undefined,
  );
  ensure(keyring.subject === person(memberId));
  return keyring;
}

/** Whose link it is, and from their own log whether it can bring everything back. @throws AppError `link_invalid` */
export async function inspectResetLink({ api }: Connection, token: string) {
  const { owner, name, secondFactor, keys } = await api.auth.describeResetLink.mutate({ token });
  const { id: keyringId, custody } = await verifyOwnLog(owner, keys);
  return { name, secondFactor, keyringId, custody };
}

type Reset = NewPassword & { token: string };
type ResetNote = { email: string | null; accountKey: Secret };

const restoreStep = resumableStep<ResetNote>("link_invalid");
const freshStartStep = resumableStep<ResetNote & { recoveryKey: string }>("link_invalid");

/** The link was spent by this device's own earlier try. */
const signInAfter = async (connection: Connection, { email, accountKey }: ResetNote, { password, code }: Reset) =>
  email === null ? null : signInUnder(accountKey, connection, { email, password, code });

/** Kept until the reset is finished, so that a retry, even after a reload, is not taken for a second holder of the key. */
const RESET_ATTEMPT = "reset-attempt";

async function restore(connection: Connection, { token, password, code }: Reset): Promise<Session> {
  const { api, storage } = connection;
  const { keyringId, custody } = await inspectResetLink(connection, token);
  // Otherwise a server could hand a key of its own making to a member who goes on believing that theirs is private.
  if (custody !== "assisted") throw new AppError("nothing_to_restore");
  const { request, lock } = await registerPassword(password);
  const attempt = (await storage.get(RESET_ATTEMPT)) ?? newAttempt();
  await storage.set(RESET_ATTEMPT, attempt);
  const { owner, challenge, response, vault, custodyKey, email } = await api.auth.startReset.mutate({
    token,
    code,
    request,
    freshStart: false,
    attempt,
  });
  const accountKey = toSecret(fromBase64(custodyKey ?? ""));
  ensure((await decryptVault(owner, accountKey, vault.content)).keyringId === keyringId);
  const entering = api.auth.finishRecovery
    .mutate({ challenge, password: await lock(response, owner, accountKey) })
    .then((entry) => enter(connection, entry, accountKey));
  return restoreStep.send(connection, { email, accountKey }, entering);
}

/** Under assisted custody: the same keys and all history. @throws AppError `nothing_to_restore` */
export async function resetWithCustody(connection: Connection, reset: Reset): Promise<Session> {
  const session = await restore(connection, reset).catch((error: unknown) =>
    restoreStep.resume(connection, error, (note) => signInAfter(connection, note, reset)),
  );
  await connection.storage.delete(RESET_ATTEMPT);
  return session;
}

type FreshStart = Reset & { custody?: Custody };

async function startAfresh(connection: Connection, { token, password, code, custody }: FreshStart) {
  const { auth } = connection.api;
  const { keyringId: replaces } = await inspectResetLink(connection, token);
  const { request, lock } = await registerPassword(password);
  const { owner, challenge, response, email } = await auth.startReset.mutate({
    token,
    code,
    request,
    freshStart: true,
  });
  const { accountKey, recoveryKey, vault } = await newVault(owner, { replaces, custody });
  const entering = auth.finishFreshStart
    .mutate({ challenge, vault: { ...vault, password: await lock(response, owner, accountKey) } })
    .then((entry) => enter(connection, entry, accountKey));
  return { session: await freshStartStep.send(connection, { email, accountKey, recoveryKey }, entering), recoveryKey };
}

/** With nothing but the link: new keys for the same account. Never the fallback of anything else that failed. */
export function resetWithNothing(
  connection: Connection,
  reset: FreshStart,
): Promise<{ session: Session; recoveryKey: string }> {
  return startAfresh(connection, reset).catch((error: unknown) =>
    freshStartStep.resume(connection, error, async (note) => {
      const session = await signInAfter(connection, note, reset);
      return session && { session, recoveryKey: note.recoveryKey };
    }),
  );
}
