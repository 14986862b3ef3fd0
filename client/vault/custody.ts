import { toBase64 } from "@/protocol/bytes";
import type { Custody } from "@/protocol/keyrings/entry";
import { changePerson } from "@/protocol/keyrings/person";
import type { Session } from "../session";
import { onOwnLog, withChange } from "./rotation";

/** By the member's own signed log, whatever the server has on file. */
export async function custodyOf(session: Session): Promise<Custody> {
  return (await session.keyrings.own()).keyring.custody;
}

/** Hands the account key to the server, with the log entry that says so. Only ever on the member's own word. */
export function enterAssistedCustody(session: Session): Promise<void> {
  const { api, vault } = session;
  return onOwnLog(session, async (own) => {
    if (own.keyring.custody === "assisted") return;
    const next = await changePerson(vault.owner.communityId, own, { custody: "assisted" });
    await vault.rewrite(({ content, accountKey }) => ({
      content: withChange(content, next),
      accountKey,
      send: (write) => api.vault.write.mutate({ ...write, change: next.change, custodyKey: toBase64(accountKey) }),
    }));
  });
}
