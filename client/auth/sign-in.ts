import { unwrapAccountKey } from "@/protocol/auth/account-key";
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
