import { directCircle } from "@/protocol/chat/conversation";
import { person } from "@/protocol/party";
import type { Feature } from "@/server/core/context/feature";
import { expireMessages } from "./expiry";
import { withdrawAttachments } from "./messages";
import { chatSources } from "./sources";
import { mailUnread } from "./unread-mail";

export const chatFeature: Feature = {
  jobs: [expireMessages, mailUnread],
  sources: chatSources,

  /** What the member sent to others stays with them, but for its files. What only the member could see goes. */
  async eraseMember(tx, _ctx, memberId) {
    await tx.conversation.deleteMany({ where: { subject: directCircle(person(memberId), person(memberId)) } });
    await withdrawAttachments(tx, memberId);
    await tx.chatState.deleteMany({ where: { memberId } });
    await tx.chatPreferences.deleteMany({ where: { memberId } });
    await tx.hiddenMessage.deleteMany({ where: { memberId } });
    await tx.block.deleteMany({ where: { OR: [{ memberId }, { blockedId: memberId }] } });
  },
};
