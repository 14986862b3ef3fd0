import type { Admission } from "@/protocol/auth/wire";
import type { Custody } from "@/protocol/keyrings/entry";
import type { Connection } from "../connection";
import type { Session } from "../session";
import { newVault } from "../vault/new-vault";
import { enter } from "./enter";
import { registerPassword } from "./password";

type Applicant = Admission & { name: string; email: string; password: string; custody?: Custody };

/** The token of a set-up, invitation or reset link. */
export const tokenIn = (link: string) => new URL(link).hash.slice(1);

/** The recovery key is given this once, and stored nowhere. */
export async function signUp(
  connection: Connection,
  { name, email, password, custody, invitation, setUp }: Applicant,
): Promise<{ session: Session; recoveryKey: string }> {
  const { auth } = connection.api;
  const { request, lock } = await registerPassword(password);
  const { challenge, response, ...owner } = await auth.startSignUp.mutate({ name, email, invitation, setUp, request });
  const { accountKey, recoveryKey, vault } = await newVault(owner, { custody });
  const entry = await auth.finishSignUp.mutate({
    challenge,
    vault: { ...vault, password: await lock(response, owner, accountKey) },
  });
  const session = await enter(connection, entry, accountKey);
  // Makes the admins' and moderators' teams. Should it fail, it runs again when the live stream next connects.
  if (setUp) await session.keyrings.upkeep().catch(() => undefined);
  return { session, recoveryKey };
}
