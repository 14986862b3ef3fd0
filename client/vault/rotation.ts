/** Changes to the member's own log. Each is stored together with its secret, so neither can exist without the other. */
import { toBase64 } from "@/protocol/bytes";
import { isAppError } from "@/protocol/errors";
import { changePerson, type PersonChange } from "@/protocol/keyrings/person";
import type { VaultContent } from "@/protocol/vault";
import type { Connection } from "../connection";
import type { Keyrings } from "../keyrings/keyrings";
import type { OpenVault } from "./vault";

const mostAttempts = 5;

export type KeyHolder = { api: Connection["api"]; vault: OpenVault; keyrings: Keyrings };
type Own = Awaited<ReturnType<Keyrings["own"]>>;

/** The head is noted too, so that no device of the member's accepts the log without this change. */
export function withChange(content: VaultContent, { keyring, secret }: PersonChange): VaultContent {
  const head = { position: keyring.entries.length - 1, hash: keyring.head.hash };
  return {
    ...content,
    secrets: { ...content.secrets, [keyring.head.generation.id]: toBase64(secret) },
    trust: { ...content.trust, heads: { ...content.trust.heads, [keyring.id]: head } },
  };
}

/** Runs `change` on the member's verified log, and again if another of their devices changed that first. */
export async function onOwnLog<Result>(
  { keyrings }: KeyHolder,
  change: (own: Own) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      const result = await change(await keyrings.own());
      keyrings.refresh();
      // The change stands whatever happens here: chores that fail are offered again at the next connection.
      await keyrings.upkeep().catch(() => undefined);
      return result;
    } catch (error) {
      if (!isAppError(error, "keyring_moved") || attempt === mostAttempts) throw error;
    }
  }
}

async function rotate({ api, vault }: KeyHolder, own: Own): Promise<void> {
  const next = await changePerson(vault.owner.communityId, own, { rotate: true });
  await vault.rewrite(({ content, accountKey }) => ({
    content: withChange(content, next),
    accountKey,
    send: (write) => api.vault.write.mutate({ ...write, change: next.change }),
  }));
}

/** A new generation under the same account key. It does not shut out a thief: `replaceKeys` does. */
export const rotateKeys = (holder: KeyHolder) => onOwnLog(holder, (own) => rotate(holder, own));

/** Asks after reading the log, so that of two devices that find the keys old only one rotates. */
export const rotateIfDue = (holder: KeyHolder) =>
  onOwnLog(holder, async (own) => {
    if (await holder.api.vault.rotationDue.query()) await rotate(holder, own);
  });
