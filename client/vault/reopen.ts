import { decryptVault, unwrapAccountKey } from "@/protocol/auth/account-key";
import { parseRecoveryKey } from "@/protocol/auth/recovery-key";
import { AppError } from "@/protocol/errors";
import { provePassword } from "../auth/password";
import type { Session } from "../session";

type OldSecret = { password: string } | { recoveryKey: string };

async function readRetired({ api }: Session, id: string, secret: OldSecret) {
  if ("recoveryKey" in secret) {
    const opener = parseRecoveryKey(secret.recoveryKey);
    return { opener, ...(await api.vault.readRetired.mutate({ id, by: { recoveryProof: opener.proof } })) };
  }
  const { proof, opener } = await provePassword(secret.password, (request) =>
    api.vault.startOpeningRetired.mutate({ id, request }),
  );
  const retired = await api.vault.readRetired.mutate({ id, by: { password: proof } });
  if (!opener) throw new AppError("wrong_password");
  return { opener, ...retired };
}

/**
 * Copies the secrets of a vault that a reset left behind into the live one, so that what was sealed for them opens.
 * @param id One of `closedVaults` in `auth.account`.
 */
export async function reopenVault(session: Session, id: string, secret: OldSecret): Promise<void> {
  const { vault } = session;
  const { opener, wrap, content } = await readRetired(session, id, secret);
  const { secrets } = await decryptVault(vault.owner, await unwrapAccountKey(vault.owner, opener, wrap), content);
  await vault.update((live) => ({ ...live, secrets: { ...live.secrets, ...secrets } }));
  session.keyrings.refresh();
  await session.api.vault.markReopened.mutate({ id });
}
