import { AUTH_PATH } from "@/protocol/auth/wire";
import type { Secret } from "@/protocol/crypto/secret";
import { AppError } from "@/protocol/errors";
import { type Connection, fetchRoute } from "../connection";
import { openSession, type Session, type Welcome } from "../session";

/** The last step of every way in: the ticket becomes the cookie, and the account key opens the vault. */
export async function enter(
  connection: Connection,
  { ticket, welcome }: { ticket: string; welcome: Welcome },
  accountKey: Secret,
): Promise<Session> {
  await fetchRoute(connection, `${AUTH_PATH}/callback/credentials`, {
    method: "POST",
    body: new URLSearchParams({ ticket }),
  });
  const session = await openSession(connection, welcome, accountKey);
  if (!session) throw new AppError("verification_failed");
  return session;
}
