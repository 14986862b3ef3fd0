import { HOUR_MS, MINUTE_MS } from "@/protocol/durations";
import { person } from "@/protocol/party";
import type { Context } from "@/server/core/context/context";
import { defineJob } from "@/server/core/context/feature";
import { mailEnabled } from "@/server/core/mail/enabled";
import { queueMail } from "@/server/core/mail/queue";
import { transact, type Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { unreadSql } from "./conversations";
import { viewsSql } from "./readers";

/** Time for a member who is about to read something by themselves. */
const graceMs = 5 * MINUTE_MS;
const leastGapMs = HOUR_MS;

async function mailMember(tx: Transaction, ctx: Context, memberId: string, since: Date, now: Date) {
  const until = new Date(now.getTime() - graceMs);
  const [unread] = await tx.$queryRaw<{ messages: number | null }[]>`
    SELECT sum(${unreadSql(memberId, Prisma.sql`m."createdAt" > ${since} AND m."createdAt" <= ${until}`)})::int AS messages
    FROM ${viewsSql(memberId)} v JOIN "Conversation" c ON c.id = v."conversationId"
    WHERE NOT v.muted AND c."lastEntryAt" > ${since}`;
  const messages = unread?.messages ?? 0;
  const payments = await tx.payment.count({
    where: {
      toAccountId: memberId,
      fromParty: { not: person(memberId) },
      imported: false,
      recordedAt: { gt: since, lte: until },
    },
  });
  if (messages + payments === 0) return;

  // Of two runs that overlap, only one finds the row as it was.
  const { count } = await tx.chatPreferences.updateMany({
    where: { memberId, mailedThrough: since },
    data: { mailedThrough: until, mailedAt: now },
  });
  if (count > 0) await queueMail(tx, ctx, { memberId, template: "unread", values: { messages, payments } });
}

/** Tells those who asked for it how many messages and payments are waiting, and nothing more. */
export async function mailUnreadAt(ctx: Context, now: Date): Promise<void> {
  if (!(await mailEnabled(ctx.db))) return;
  const due = await ctx.db.chatPreferences.findMany({
    where: {
      member: { status: "active" },
      mailedThrough: { not: null },
      OR: [{ mailedAt: null }, { mailedAt: { lt: new Date(now.getTime() - leastGapMs) } }],
    },
  });
  for (const { memberId, mailedThrough: since } of due) {
    if (since) await transact(ctx.db, (tx) => mailMember(tx, ctx, memberId, since, now));
  }
}

export const mailUnread = defineJob({
  name: "mail-unread",
  schedule: { everyMinutes: 5 },
  run: (ctx) => mailUnreadAt(ctx, new Date()),
});
