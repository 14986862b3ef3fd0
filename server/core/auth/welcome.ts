import { concat, toBase64 } from "@/protocol/bytes";
import { derive } from "@/protocol/crypto/secret";
import { AppError } from "@/protocol/errors";
import { person } from "@/protocol/party";
import { readCommunity } from "../community/community";
import type { Context } from "../context/context";
import { bundleOf } from "../keyrings/bundle";
import { isRotationDue, readVault } from "../vault/vault";

export const ownKeys = (ctx: Context, memberId: string) => bundleOf(ctx.db, memberId, { subjects: [person(memberId)] });

/** All that a device needs to open its session, in one reply. */
export async function welcomeOf(ctx: Context, { memberId, sessionId }: { memberId: string; sessionId: string }) {
  const [session, { id, name, settings, demo }, keys] = await Promise.all([
    ctx.db.session.findUnique({
      where: { id: sessionId },
      select: {
        unlockSalt: true,
        member: { select: { id: true, name: true, role: true, status: true, locale: true, timeZone: true } },
      },
    }),
    readCommunity(ctx.db),
    ownKeys(ctx, memberId),
  ]);
  if (!session) throw new AppError("signed_out");
  // The vault is read after the log, so that it has the secret of every generation in the log.
  const [vault, rotationDue] = await Promise.all([
    readVault(ctx.db, memberId),
    isRotationDue(ctx.db, memberId, settings),
  ]);
  const unlockSecret = derive(concat(ctx.secrets.derive("session unlock"), session.unlockSalt), "session-secret");
  return {
    member: session.member,
    community: { id, name, settings, demo },
    unlockSecret: toBase64(unlockSecret),
    vault,
    keys,
    rotationDue,
  };
}

/** The reply to whatever starts a session. */
export async function entryOf(
  ctx: Context,
  memberId: string,
  { ticket, sessionId }: { ticket: string; sessionId: string },
) {
  return { ticket, welcome: await welcomeOf(ctx, { memberId, sessionId }) };
}
