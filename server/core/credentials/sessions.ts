import { randomUUID } from "node:crypto";
import { randomSecret } from "@/protocol/crypto/secret";
import { DAY_MS, fromNow, MINUTE_MS } from "@/protocol/durations";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import type { Transaction } from "@/server/platform/db/client";
import type { MemberStatus } from "@/server/platform/db/generated/enums";
import type { Context } from "../context/context";
import { endStreams } from "../live/publish";
import { hashToken, newToken, unexpired } from "./tokens";

const ticketLifeMs = 5 * MINUTE_MS;

export const signedInStatuses: MemberStatus[] = ["active", "awaitingApproval"];

/** Those of these sessions that are still signed in, each with whether its member has been approved. */
export async function findLiveSessions(tx: Transaction, ids: string[]): Promise<Map<string, boolean>> {
  const sessions = await tx.session.findMany({
    where: { id: { in: ids }, ...unexpired() },
    select: { id: true, member: { select: { status: true } } },
  });
  const live = sessions.filter(({ member }) => signedInStatuses.includes(member.status));
  return new Map(live.map(({ id, member }) => [id, member.status === "active"]));
}

/** Signs the member's devices out at once: all of them, all `except` one, or `only` one. Gives how many. */
export async function endSessions(
  tx: Transaction,
  memberId: string,
  { except, only }: { except?: string; only?: string } = {},
): Promise<number> {
  const ended = await tx.$queryRaw<{ id: string }[]>`
    DELETE FROM "Session" WHERE "memberId" = ${memberId}::uuid
      AND "id" IS DISTINCT FROM ${except ?? null}::uuid AND "id" = coalesce(${only ?? null}::uuid, "id")
    RETURNING "id"`;
  const ids = ended.map(({ id }) => id);
  if (ids.length > 0) await endStreams(tx, ids);
  return ids.length;
}

/** A session that waits for its ticket to be exchanged for the cookie. @throws AppError `account_deactivated` */
export async function startSession(tx: Transaction, ctx: Context, memberId: string) {
  if ((await tx.member.count({ where: { id: memberId, status: { in: signedInStatuses } } })) === 0) {
    throw new AppError("account_deactivated");
  }
  const { token: ticket, tokenHash: ticketHash } = newToken();
  const sessionId = randomUUID();
  await tx.session.createMany({
    data: {
      id: sessionId,
      memberId,
      ticketHash,
      unlockSalt: randomSecret(),
      address: ctx.request.address,
      agent: ctx.request.agent,
      expiresAt: fromNow(ticketLifeMs),
    },
  });
  return { ticket, sessionId };
}

/** The id of the session that the ticket opens, once. */
export async function redeemTicket(db: Transaction, ticket: string): Promise<string | null> {
  const [session] = await db.session.updateManyAndReturn({
    where: { ticketHash: hashToken(ticket), ...unexpired() },
    data: { ticketHash: null, expiresAt: fromNow(limits.sessionDays * DAY_MS) },
    select: { id: true },
  });
  return session?.id ?? null;
}
