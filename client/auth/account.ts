/** What a signed-in member changes about signing in. Each is one call, so it happens whole or not at all. */
import { AppError } from "@/protocol/errors";
import type { Session } from "../session";
import { newRecoveryLock } from "../vault/new-vault";
import { confirmPassword } from "./confirm-password";
import { registerPassword } from "./password";

/**
 * Another tab may have replaced the account key, and a wrap of the old one would open nothing. Read after the password
 * check has begun: the server refuses that check if the key is replaced later.
 */
async function currentAccountKey({ vault }: Session) {
  await vault.refresh();
  return vault.accountKey;
}

export async function changePassword(
  session: Session,
  { password, newPassword, signOutOthers = false }: { password: string; newPassword: string; signOutOthers?: boolean },
): Promise<void> {
  const { request, lock } = await registerPassword(newPassword);
  const { confirmation, registered } = await confirmPassword(session, password, request);
  if (!registered) throw new AppError("malformed");
  const locked = await lock(registered, session.vault.owner, await currentAccountKey(session));
  await session.api.auth.changePassword.mutate({ confirmation, password: locked, signOutOthers });
}

export async function changeEmail(session: Session, { password, email }: { password: string; email: string }) {
  const { confirmation } = await confirmPassword(session, password);
  await session.api.auth.changeEmail.mutate({ confirmation, email });
}

/** Gives the new key. The old one stops working, and the member is reminded until they confirm this one. */
export async function changeRecoveryKey(session: Session, { password }: { password: string }): Promise<string> {
  const { confirmation } = await confirmPassword(session, password);
  const { recoveryKey, recovery } = await newRecoveryLock(session.vault.owner, await currentAccountKey(session));
  await session.api.auth.changeRecoveryKey.mutate({ confirmation, recovery });
  return recoveryKey;
}
