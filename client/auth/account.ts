/** What a signed-in member changes about signing in. Each is one call, so it happens whole or not at all. */
import { AppError } from "@/protocol/errors";
import type { Session } from "../session";
import { newRecoveryLock } from "../vault/new-vault";
import { checkPassword, confirmPassword } from "./confirm-password";
import { lastStep, resumableStep } from "./last-step";
import { registerPassword } from "./password";

/**
 * Another tab may have replaced the account key, and a wrap of the old one would open nothing. Read after the password
 * check has begun: the server refuses that check if the key is replaced later.
 */
async function currentAccountKey({ vault }: Session) {
  await vault.refresh();
  return vault.accountKey;
}

type PasswordChange = { password: string; newPassword: string; signOutOthers?: boolean };

const passwordStep = resumableStep<null>("wrong_password");

async function replacePassword(session: Session, { password, newPassword, signOutOthers = false }: PasswordChange) {
  const { request, lock } = await registerPassword(newPassword);
  const { confirmation, registered } = await confirmPassword(session, password, request);
  if (!registered) throw new AppError("malformed");
  const locked = await lock(registered, session.vault.owner, await currentAccountKey(session));
  const change = session.api.auth.changePassword.mutate({ confirmation, password: locked, signOutOthers });
  await passwordStep.send(session, null, change);
}

export function changePassword(session: Session, change: PasswordChange): Promise<void> {
  return replacePassword(session, change).catch((error: unknown) =>
    passwordStep.resume(session, error, async () => {
      await checkPassword(session, change.newPassword);
      if (change.signOutOthers) await session.api.auth.signOutOtherDevices.mutate();
    }),
  );
}

export async function changeEmail(session: Session, { password, email }: { password: string; email: string }) {
  const { confirmation } = await confirmPassword(session, password);
  await lastStep(session.api.auth.changeEmail.mutate({ confirmation, email }));
}

/** Gives the new key. The old one stops working, and the member is reminded until they confirm this one. */
export async function changeRecoveryKey(session: Session, { password }: { password: string }): Promise<string> {
  const { confirmation } = await confirmPassword(session, password);
  const { recoveryKey, recovery } = await newRecoveryLock(session.vault.owner, await currentAccountKey(session));
  await lastStep(session.api.auth.changeRecoveryKey.mutate({ confirmation, recovery }));
  return recoveryKey;
}
