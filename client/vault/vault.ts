import { decryptVault, encryptVault, type Owner } from "@/protocol/auth/account-key";
import type { VaultWrite } from "@/protocol/auth/wire";
import { fromBase64 } from "@/protocol/bytes";
import { hash, type Hash } from "@/protocol/crypto/hash";
import type { Secret } from "@/protocol/crypto/secret";
import { AppError, isAppError } from "@/protocol/errors";
import type { Vault, VaultContent } from "@/protocol/vault";
import type { Connection } from "../connection";
import type { KeptKeys } from "../device/unlock";
import { takeTurns } from "../in-turn";

const mostAttempts = 12;

/** `stored` names the encrypted bytes that `content` came from. */
type State = { stored: Hash; content: VaultContent; accountKey: Secret };

/** A write that does more than change the content: it may go under another key, and through another procedure. */
type Rewrite = {
  content: VaultContent;
  accountKey: Secret;
  send(write: Pick<VaultWrite, "previous" | "content">): Promise<unknown>;
};

export type OpenVault = Vault & {
  readonly owner: Owner;
  readonly accountKey: Secret;
  /** Like `update`. `plan` must not use the vault, whose turn it holds. */
  rewrite(plan: (current: State) => Rewrite): Promise<void>;
};

/** Whatever a change or the server says, no secret that this device has held is dropped or altered. */
const keeping = (before: VaultContent, after: VaultContent): VaultContent => ({
  ...after,
  secrets: { ...after.secrets, ...before.secrets },
});

const hashOf = (encrypted: string) => hash(fromBase64(encrypted));

/** Null if none of the keys fits. */
export async function decryptStored(
  owner: Owner,
  keys: Secret[],
  { content }: { content: string },
): Promise<State | null> {
  for (const accountKey of keys) {
    try {
      return { stored: hashOf(content), accountKey, content: await decryptVault(owner, accountKey, content) };
    } catch (error) {
      if (!isAppError(error, "verification_failed")) throw error;
    }
  }
  return null;
}

export function openVault({ api }: Connection, owner: Owner, kept: KeptKeys, opened: State): OpenVault {
  let state = opened;
  const inTurn = takeTurns();

  async function read() {
    const stored = await api.vault.read.query();
    // Another tab may have replaced the account key. One that this tab has left behind is never taken up again.
    const fresh =
      (await decryptStored(owner, [state.accountKey], stored)) ??
      (await decryptStored(owner, await kept.after(state.accountKey), stored));
    if (fresh?.content.keyringId !== state.content.keyringId) throw new AppError("verification_failed");
    state = { ...fresh, content: keeping(state.content, fresh.content) };
  }

  async function write(plan: (current: State) => Rewrite) {
    for (let attempt = 1; ; attempt++) {
      const { accountKey, send, ...planned } = plan(state);
      const content = keeping(state.content, planned.content);
      const replacing = accountKey !== state.accountKey;
      if (replacing) await kept.keep(accountKey);
      try {
        const encrypted = await encryptVault(owner, accountKey, content);
        await send({ previous: state.stored, content: encrypted });
        state = { stored: hashOf(encrypted), content, accountKey };
        if (replacing) await kept.dropBefore(accountKey);
        return;
      } catch (error) {
        if (!isAppError(error, "vault_moved") || attempt === mostAttempts) throw error;
        await read();
      }
    }
  }

  const rewrite = (plan: (current: State) => Rewrite) => inTurn(() => write(plan));
  return {
    owner,
    get content() {
      return state.content;
    },
    get accountKey() {
      return state.accountKey;
    },
    rewrite,
    update: (change) =>
      rewrite(({ content, accountKey }) => ({ content: change(content), accountKey, send: api.vault.write.mutate })),
    refresh: () => inTurn(read),
  };
}
