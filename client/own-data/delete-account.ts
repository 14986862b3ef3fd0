import { confirmPassword } from "../auth/confirm-password";
import { signOut } from "../auth/sign-out";
import type { Session } from "../session";

/** Also clears what this device kept for the member. @throws AppError `wrong_password`, `last_admin` or `last_manager` */
export async function deleteAccount(session: Session, { password }: { password: string }): Promise<void> {
  const { confirmation } = await confirmPassword(session, password);
  await session.api.ownData.deleteAccount.mutate({ confirmation });
  // The session has ended with the account, so nothing is lost if the cookie cannot be cleared.
  const signedOut = signOut(session).catch(() => session.close());
  for (const key of await session.store.keys()) await session.store.delete(key);
  await signedOut;
}
