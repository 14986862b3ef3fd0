import type { Admission } from "@/protocol/auth/wire";
import type { Secret } from "@/protocol/crypto/secret";
import type { Custody } from "@/protocol/keyrings/entry";
import type { Connection } from "../connection";
import type { Session } from "../session";
import { newVault } from "../vault/new-vault";
import { enter } from "./enter";
import { resumableStep } from "./last-step";
import { registerPassword } from "./password";
import { signInUnder } from "./sign-in";

type Applicant = Admission & { name: string; email: string; password: string; custody?: Custody };

/** The token of a set-up, invitation or reset link. */
export const tokenIn = (link: string) => new URL(link).hash.slice(1);

const signUpStep = resumableStep<{ accountKey: Secret; recoveryKey: string }>("email_taken", "link_invalid");

async function register(connection: Connection, { name, email, password, custody, invitation, setUp }: Applicant) {
  const { auth } = connection.api;
  const { request, lock } = await registerPassword(password);
  const { challenge, response, ...owner } = await auth.startSignUp.mutate({ name, email, invitation, setUp, request });
  const { accountKey, recoveryKey, vault } = await newVault(owner, { custody });
  const locked = { ...vault, password: await lock(response, owner, accountKey) };
  const entering = auth.finishSignUp
    .mutate({ challenge, vault: locked })
    .then((entry) => enter(connection, entry, accountKey));
  return { session: await signUpStep.send(connection, { accountKey, recoveryKey }, entering), recoveryKey };
}

/** The recovery key is given this once, and stored nowhere. */
export async function signUp(
  connection: Connection,
  applicant: Applicant,
): Promise<{ session: Session; recoveryKey: string }> {
  const joined = await register(connection, applicant).catch((error: unknown) =>
    signUpStep.resume(connection, error, async ({ accountKey, recoveryKey }) => {
      const session = await signInUnder(accountKey, connection, applicant);
      return session && { session, recoveryKey };
    }),
  );
  // Makes the admins' and moderators' teams. Should it fail, it runs again when the live stream next connects.
  if (applicant.setUp) await joined.session.keyrings.upkeep().catch(() => undefined);
  return joined;
}
