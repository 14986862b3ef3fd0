import type { Session } from "../session";
import { confirmPassword } from "./confirm-password";
import { lastStep } from "./last-step";

type BothFactors = { password: string; code: string };

/** The secret for the authenticator app, and the backup codes. It is on once `auth.enableSecondFactor` takes a code. */
export async function beginSecondFactor(session: Session, { password }: { password: string }) {
  const { confirmation } = await confirmPassword(session, password);
  return session.api.auth.beginSecondFactor.mutate({ confirmation });
}

export async function disableSecondFactor(session: Session, { password, code }: BothFactors): Promise<void> {
  const { confirmation } = await confirmPassword(session, password);
  await lastStep(session.api.auth.disableSecondFactor.mutate({ confirmation, code }));
}

/** @param codes From `newBackupCodes`, and shown to the member first: the old ones stop working even if the reply is lost. */
export async function replaceBackupCodes(
  session: Session,
  { password, code }: BothFactors,
  codes: string[],
): Promise<void> {
  const { confirmation } = await confirmPassword(session, password);
  await lastStep(session.api.auth.replaceBackupCodes.mutate({ confirmation, code, codes }));
}
