import { expect } from "vitest";
import { openDirect } from "@/client/chat/conversations";
import { createGroup } from "@/client/chat/groups";
import { sealMessage, sendMessage } from "@/client/chat/messages";
import { groupCircle } from "@/protocol/chat/conversation";
import { groupDetails, messageBody } from "@/protocol/chat/kinds";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";
import { partyOf } from "@/testing/ledger";

export default accessCases({
  async setUp({ owner, peer }) {
    const chat = await openDirect(owner, partyOf(peer));
    const { id } = await sendMessage(owner, chat, { text: "Hello" });
    const record = { id, facts: { conversation: chat.subject, replyToId: null } };
    const group = await createGroup(owner, { name: "Crew", parties: [partyOf(peer)] });
    const groupRecord = { id: group.id, facts: { groupId: group.id } };
    return {
      inChat: { conversationId: chat.id },
      message: { conversationId: chat.id, id },
      unsent: await sealMessage(owner, chat, { text: "Again" }),
      edit: await owner.sealing.seal(messageBody, record, { text: "Hello there" }, { revision: 1 }),
      group,
      renamed: await owner.sealing.seal(groupDetails, groupRecord, { name: "Diggers", text: "" }, { revision: 1 }),
    };
  },
  cases: {
    "chat.list": hides(
      ({ inChat }) => inChat.conversationId,
      (as) => as.api.chat.list.query({}),
    ),
    "chat.conversation": refused((as, { inChat }) => as.api.chat.conversation.query(inChat)),
    "chat.openDirect": refused((as, { owner, peer }) => openDirect(as, partyOf(peer), partyOf(owner))),
    "chat.history": refused((as, { inChat }) => as.api.chat.history.query(inChat)),
    "chat.changes": refused((as, { inChat }) => as.api.chat.changes.query({ ...inChat, since: 0 })),
    "chat.send": refused((as, { unsent }) => as.api.chat.send.mutate(unsent)),
    "chat.edit": refused((as, { message, edit }) => as.api.chat.edit.mutate({ ...message, body: edit })),
    "chat.react": refused((as, { message }) => as.api.chat.react.mutate({ ...message, reaction: null })),
    "chat.setTimer": refused((as, { inChat }) => as.api.chat.setTimer.mutate({ ...inChat, seconds: null })),
    "chat.markRead": refused((as, { inChat }) => as.api.chat.markRead.mutate({ ...inChat, position: 1 })),
    "chat.receipts": refused((as, { message }) => as.api.chat.receipts.query({ id: message.id })),
    "chat.typing": refused((as, { inChat }) => as.api.chat.typing.mutate(inChat)),
    "chat.changeView": refused((as, { inChat }) => as.api.chat.changeView.mutate({ ...inChat, muted: true })),
    "chat.deleteForEveryone": refused((as, { message }) => as.api.chat.deleteForEveryone.mutate(message)),
    "chat.deleteForMe": refused((as, { message }) => as.api.chat.deleteForMe.mutate(message)),
    "chat.preferences": unowned("Gives the caller's own settings"),
    "chat.setPreferences": unowned("Changes the caller's own settings"),
    "chat.setBlocked": checked(async ({ owner, peer, outsider }) => {
      const block = (as, blocked) => as.api.chat.setBlocked.mutate({ memberId: peer.member.id, blocked });
      await block(owner, true);
      await block(outsider, false);
      expect((await owner.api.chat.preferences.query()).blocked).toMatchObject([{ id: peer.member.id }]);
      await block(owner, false);
    }),

    "groups.create": checked(async ({ outsider, group }) => {
      const subject = groupCircle(crypto.randomUUID());
      const create = { holders: [{ party: partyOf(outsider), role: "owner" as const }] };
      const claim = outsider.keyrings.change({ subject, create }, (change) =>
        outsider.api.groups.create.mutate({ conversationId: group.id, change }),
      );
      await expect(claim).rejects.toMatchObject({ code: expect.stringMatching(/^(not_found|verification_failed)$/) });
    }),
    "groups.describe": refused((as, { group, renamed }) =>
      as.api.groups.describe.mutate({ conversationId: group.id, field: "details", envelope: renamed }),
    ),
    "groups.change": refused((as, { owner, admin, group }) =>
      owner.keyrings.change(
        { subject: group.subject, edits: [{ type: "add", holders: [{ party: partyOf(admin), role: "holder" }] }] },
        (change) => as.api.groups.change.mutate({ conversationId: group.id, change }),
      ),
    ),
  },
});
