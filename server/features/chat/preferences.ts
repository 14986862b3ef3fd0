import { preferencesTopic } from "@/protocol/chat/topics";
import { AppError } from "@/protocol/errors";
import { person } from "@/protocol/party";
import type { MemberContext } from "@/server/core/context/context";
import { publish } from "@/server/core/live/publish";
import { mailEnabled } from "@/server/core/mail/enabled";
import { namesOf } from "@/server/core/members/names";
import { transact, type Transaction } from "@/server/platform/db/client";
import { requireReachable } from "./parties";

export async function readPreferences(tx: Transaction, memberId: string) {
  const row = await tx.chatPreferences.findUnique({ where: { memberId } });
  return {
    readReceipts: row?.readReceipts ?? true,
    typingIndicators: row?.typingIndicators ?? true,
    unreadMail: Boolean(row?.mailedThrough),
  };
}

export async function describePreferences({ db, viewer: { memberId } }: MemberContext) {
  const blockedIds = (await db.block.findMany({ where: { memberId } })).map(({ blockedId }) => blockedId);
  const names = await namesOf(db, blockedIds);
  return {
    ...(await readPreferences(db, memberId)),
    mailAvailable: await mailEnabled(db),
    blocked: blockedIds.map((id) => ({ id, name: names[id] ?? null })),
  };
}

type Preferences = Awaited<ReturnType<typeof readPreferences>>;

export function setPreferences(ctx: MemberContext, { unreadMail, ...switches }: Partial<Preferences>) {
  return transact(ctx.db, async (tx) => {
    const { memberId } = ctx.viewer;
    const data = unreadMail === undefined ? switches : { ...switches, mailedThrough: unreadMail ? new Date() : null };
    await tx.chatPreferences.upsert({ where: { memberId }, create: { memberId, ...data }, update: data });
    await publish(tx, { members: [memberId] }, preferencesTopic, {});
  });
}

export function setBlocked(ctx: MemberContext, input: { memberId: string; blocked: boolean }) {
  return transact(ctx.db, async (tx) => {
    const block = { memberId: ctx.viewer.memberId, blockedId: input.memberId };
    if (block.blockedId === block.memberId) throw new AppError("invalid_input");
    await requireReachable(tx, [person(block.blockedId)]);
    if (input.blocked) await tx.block.createMany({ data: block, skipDuplicates: true });
    else await tx.block.deleteMany({ where: block });
    await publish(tx, { members: [block.memberId] }, preferencesTopic, {});
  });
}
