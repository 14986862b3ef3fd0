import { isGroup } from "@/protocol/chat/conversation";
import { groupDetails, groupIntroduction } from "@/protocol/chat/kinds";
import { AppError } from "@/protocol/errors";
import type { MemberContext } from "@/server/core/context/context";
import { checkEnvelope, isRepeat } from "@/server/core/sealed/check-envelope";
import { transact } from "@/server/platform/db/client";
import { appendEntry, takeChange } from "../changes";
import { requireRight, requireWriter } from "../participation";

type Input = { conversationId: string; field: "details" | "introduction"; envelope: string };

export function describeGroup(ctx: MemberContext, { conversationId: id, field, envelope }: Input) {
  return transact(ctx.db, async (tx) => {
    const participant = await requireWriter(tx, ctx, id);
    if (!isGroup(participant.subject)) throw new AppError("not_found");
    await requireRight(tx, ctx, participant.subject, field === "details" ? "edit" : "add");
    const { [field]: previous } = await tx.conversation.findUniqueOrThrow({ where: { id } });
    if (isRepeat(previous, envelope)) return;

    const declared = field === "details" ? groupDetails : groupIntroduction;
    const bytes = await checkEnvelope(tx, ctx, declared, { id, facts: { groupId: id } }, envelope, previous);
    // Everyone here now can open new details, and an introduction would keep the words that they replace.
    const data = { introduction: null, [field]: bytes };
    const { count } = await tx.conversation.updateMany({ where: { id, [field]: previous }, data });
    if (count === 0) throw new AppError("revision_conflict");
    if (field === "details" && previous)
      await appendEntry(tx, participant, { type: "details", authorId: ctx.viewer.memberId });
    else await takeChange(tx, participant);
  });
}
