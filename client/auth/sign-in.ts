import { unwrapAccountKey } from "@/protocol/auth/account-key";
import { sameBytes } from "@/protocol/bytes";
import type { Secret } from "@/protocol/crypto/secret";
import { AppError } from "@/protocol/errors";
import type { Connection } from "../connection";
import { ownerOf, type Session } from "../session";
import { enter } from "./enter";
import { provePassword } from "./password";

/** @throws AppError `sign_in_failed`; `second_factor_required`, upon which call again with the `code`. */
export async function signIn(
  connection: Connection,
  { email, password, code }: { email: string; password: string; code?: string },
): Promise<Session> {
  const { auth } = connection.api;
  const { proof, opener } = await provePassword(password, (request) => auth.startSignIn.mutate({ email, request }));
  const entry = await auth.finishSignIn.mutate({ ...proof, code });
  if (!opener) throw new AppError("sign_in_failed");
  return enter(connection, entry, await unwrapAccountKey(ownerOf(entry.welcome), opener, entry.wrap));
}

/** After a step whose answer was lost: the session, if the account is under the key that the step gave it. */
export async function signInUnder(accountKey: Secret, ...given: Parameters<typeof signIn>): Promise<Session | null> {
  const session = await signIn(...given);
  if (sameBytes(session.vault.accountKey, accountKey)) return session;
  session.close();
  return null;
}
