import { toBase64 } from "@/protocol/bytes";
import { hash } from "@/protocol/crypto/hash";
import type { Custody } from "@/protocol/keyrings/entry";
import { changePerson } from "@/protocol/keyrings/person";
import { confirmPassword } from "../auth/confirm-password";
import type { Session } from "../session";
import { onOwnLog, withChange } from "./rotation";

/** The hash of the account key that this device last sent to the server. */
const SENT_KEY = "custody/sent/v1";

/** By the member's own signed log, whatever the server has on file. */
export async function custodyOf(session: Session): Promise<Custody> {
  return (await session.keyrings.own()).keyring.custody;
}

/** This device sent the present account key, and the log does not say so: a server that refused it may have kept it. */
export async function isKeyUnaccountedFor(session: Session): Promise<boolean> {
  const sent = await session.store.get(SENT_KEY);
  return sent === hash(session.vault.accountKey) && (await custodyOf(session)) === "private";
}

/** Hands the account key to the server, with the log entry that says so. Only ever on the member's own word. */
export function enterAssistedCustody(session: Session, { password }: { password: string }): Promise<void> {
  const { api, store, vault } = session;
  return onOwnLog(session, async (own) => {
    if (own.keyring.custody === "assisted") return;
    const next = await changePerson(vault.owner.communityId, own, { custody: "assisted" });
    await vault.rewrite(({ content, accountKey }) => ({
      content: withChange(content, next),
      accountKey,
      async send(write) {
        // A confirmation works once, so each attempt makes its own.
        const { confirmation } = await confirmPassword(session, password);
        await store.set(SENT_KEY, hash(accountKey));
        await api.vault.write.mutate({ ...write, change: next.change, custodyKey: toBase64(accountKey), confirmation });
      },
    }));
  });
}
