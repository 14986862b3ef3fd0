import { encryptVault, type Owner, wrapAccountKey } from "@/protocol/auth/account-key";
import { newRecoveryKey } from "@/protocol/auth/recovery-key";
import { toBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { randomSecret, type Secret } from "@/protocol/crypto/secret";
import type { Custody } from "@/protocol/keyrings/entry";
import { createPerson } from "@/protocol/keyrings/person";
import { emptyTrust } from "@/protocol/vault";

/** A recovery key for this account key: its text for the member, its lock for the server. */
export async function newRecoveryLock(owner: Owner, accountKey: Secret) {
  const key = newRecoveryKey();
  return { recoveryKey: key.text, recovery: { proof: key.proof, wrap: await wrapAccountKey(owner, key, accountKey) } };
}

/** New keys, for a sign-up or a reset with nothing. The account key leaves only if the member chose "assisted". */
export async function newVault(owner: Owner, options: { custody?: Custody; replaces?: Hash }) {
  const accountKey = randomSecret();
  const { keyring, secret, change } = await createPerson(owner.communityId, owner.memberId, options);
  const secrets = { [keyring.id]: toBase64(secret) };
  const content = await encryptVault(owner, accountKey, {
    version: 1,
    keyringId: keyring.id,
    secrets,
    trust: emptyTrust,
  });
  const { recoveryKey, recovery } = await newRecoveryLock(owner, accountKey);
  const custodyKey = keyring.custody === "assisted" ? toBase64(accountKey) : undefined;
  return { accountKey, recoveryKey, vault: { content, change, recovery, custodyKey } };
}
