/** Shuts out whoever has the account key: a thief, or the server after assisted custody. All history stays readable. */
import { wrapAccountKey } from "@/protocol/auth/account-key";
import { toBase64 } from "@/protocol/bytes";
import { randomSecret } from "@/protocol/crypto/secret";
import { changePerson } from "@/protocol/keyrings/person";
import { checkPassword, confirmPassword } from "../auth/confirm-password";
import { lastStep } from "../auth/last-step";
import type { Session } from "../session";
import { newRecoveryLock } from "./new-vault";
import { onOwnLog, withChange } from "./rotation";

async function rekey(session: Session, password: string, leaveCustody: boolean): Promise<string> {
  const { api, vault } = session;
  return onOwnLog(session, async (own) => {
    const custody = leaveCustody && own.keyring.custody === "assisted" ? "private" : undefined;
    const next = await changePerson(vault.owner.communityId, own, { rotate: true, custody });
    const accountKey = randomSecret();
    const { recoveryKey, recovery } = await newRecoveryLock(vault.owner, accountKey);
    const custodyKey = next.keyring.custody === "assisted" ? toBase64(accountKey) : undefined;
    await vault.rewrite(({ content }) => ({
      content: withChange(content, next),
      accountKey,
      async send(write) {
        // A confirmation works once, so each attempt makes its own.
        const { confirmation, opener } = await confirmPassword(session, password);
        const passwordWrap = await wrapAccountKey(vault.owner, opener, accountKey);
        await lastStep(
          api.vault.rekey.mutate({
            ...write,
            change: next.change,
            custodyKey,
            confirmation,
            passwordWrap,
            recovery,
          }),
        );
      },
    }));
    return recoveryKey;
  });
}

/** After a theft. Gives the new recovery key. */
export async function replaceKeys(session: Session, { password }: { password: string }): Promise<string> {
  await checkPassword(session, password);
  // Before the keys, so that the thief can neither read on nor get in the way.
  await session.api.auth.signOutOtherDevices.mutate();
  return rekey(session, password, false);
}

/** The server deletes its copy of the account key, and one that it kept opens nothing new. Gives the new recovery key. */
export const leaveAssistedCustody = (session: Session, { password }: { password: string }) =>
  rekey(session, password, true);
