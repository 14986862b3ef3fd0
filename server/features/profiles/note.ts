import { toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { profileNote } from "@/protocol/profiles/kinds";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { checkEnvelope, isRepeat } from "@/server/core/sealed/check-envelope";
import { transact, type Transaction } from "@/server/platform/db/client";
import { listed } from "./directory";

async function findNote(tx: Transaction, { viewer }: MemberContext, memberId: string) {
  const mayRead = viewer.role === "admin" ? listed : { id: viewer.memberId };
  const { profile } = await tx.member.findFirstOrThrow({
    where: { id: memberId, AND: mayRead },
    select: { profile: true },
  });
  return profile?.note ?? null;
}

export async function getNote(ctx: MemberContext, memberId: string) {
  const note = await findNote(ctx.db, ctx, memberId);
  if (note && memberId !== ctx.viewer.memberId) {
    await audit(ctx.db, ctx, { action: "personal_data.viewed", subjectId: memberId, details: { field: "note" } });
  }
  const keys = await bundleOf(ctx.db, ctx.viewer.memberId, { envelopes: note ? [note] : [] });
  return { note: note && toBase64(note), keys };
}

export function saveNote(ctx: MemberContext, { memberId, note }: { memberId: string; note: string }) {
  return transact(ctx.db, async (tx) => {
    const previous = await findNote(tx, ctx, memberId);
    if (isRepeat(previous, note)) return;
    const bytes = await checkEnvelope(tx, ctx, profileNote, { id: memberId, facts: { memberId } }, note, previous);
    await tx.profile.createMany({ data: { memberId }, skipDuplicates: true });
    // Of two edits of one revision, the second finds the column changed.
    const { count } = await tx.profile.updateMany({
      where: { memberId, note: previous },
      data: { note: bytes, notedAt: new Date() },
    });
    if (count === 0) throw new AppError("revision_conflict");
  });
}
