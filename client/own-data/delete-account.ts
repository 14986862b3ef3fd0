import { isAppError } from "@/protocol/errors";
import { confirmPassword } from "../auth/confirm-password";
import { lastStep, Unanswered } from "../auth/last-step";
import { signOut } from "../auth/sign-out";
import type { Session } from "../session";

/** Also clears what this device kept for the member. @throws AppError `wrong_password`, `last_admin` or `last_manager` */
export async function deleteAccount(session: Session, { password }: { password: string }): Promise<void> {
  const { ownData } = session.api;
  try {
    const { confirmation } = await confirmPassword(session, password);
    await lastStep(ownData.deleteAccount.mutate({ confirmation }));
  } catch (error) {
    // This try or an earlier one may have worked, and ended the session.
    if (!(error instanceof Unanswered || isAppError(error, "signed_out"))) throw error;
    if (!(await ownData.isDeleted.query({ memberId: session.member.id }).catch(() => false))) throw error;
  }
  // The session has ended with the account, so nothing is lost if the cookie cannot be cleared.
  const signedOut = signOut(session).catch(() => session.close());
  for (const key of await session.store.keys()) await session.store.delete(key);
  await signedOut;
}
