import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import { transact } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { MemberContext } from "../context/context";
import { endSessions } from "../credentials/sessions";
import { unexpired } from "../credentials/tokens";

export async function listDevices({ db, viewer }: MemberContext) {
  const sessions = await db.session.findMany({
    where: { memberId: viewer.memberId, ticketHash: null, ...unexpired() },
    orderBy: { lastSeenAt: "desc" },
    take: limits.largestPageSize,
  });
  return sessions.map((session) => ({
    id: session.id,
    current: session.id === viewer.sessionId,
    agent: session.agent,
    address: unlessLocked(() => session.address),
    createdAt: session.createdAt.toISOString(),
    lastSeenAt: session.lastSeenAt.toISOString(),
  }));
}

/** One other device, or with no id all of them. */
export function signOutDevices(ctx: MemberContext, only?: string): Promise<void> {
  const { memberId, sessionId } = ctx.viewer;
  return transact(ctx.db, async (tx) => {
    const count = await endSessions(tx, memberId, { except: sessionId, only });
    if (only && count === 0) throw new AppError("not_found");
    if (count > 0) await audit(tx, ctx, { action: "auth.session_ended", subjectId: memberId, details: { count } });
  });
}
