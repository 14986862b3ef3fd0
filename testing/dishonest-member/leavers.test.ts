/** Someone who was removed from a group tries to follow what happens in it. docs/security.md lists each test. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { partyOf } from "../ledger";
import { startTestServer } from "../server";

let server;
beforeAll(async () => void (server = await startTestServer()));
afterAll(() => server.close());

test("a group watched after being removed from it", async () => {
  const [gardener, baker, leaver] = [
    await server.join("Gardener"),
    await server.join("Baker"),
    await server.join("Leaver"),
  ];
  const group = await createGroup(gardener, { name: "Crew", parties: [partyOf(leaver)] });
  const inGroup = { conversationId: group.id };
  const { id } = await sendMessage(leaver, group, { text: "Hello" });
  await changeGroup(gardener, group, [{ type: "remove", party: partyOf(leaver) }]);

  const { chat } = leaver.api;
  const far = 1_000_000;
  async function look() {
    await chat.markRead.mutate({ ...inGroup, position: far });
    const { keys: _, ...history } = await chat.history.query(inGroup);
    return [history, await chat.changes.query({ ...inGroup, since: 0 }), await chat.receipts.query({ id })];
  }
  const before = await look();
  await changeGroup(gardener, group, [{ type: "add", holders: [{ party: partyOf(baker), role: "holder" }] }]);
  await sendMessage(gardener, group, { text: "Now we can talk" });
  await gardener.api.chat.setTimer.mutate({ ...inGroup, seconds: 86_400 });
  await baker.api.chat.markRead.mutate({ ...inGroup, position: far });
  expect(await look()).toEqual(before);

  await chat.changeView.mutate({ ...inGroup, clearThrough: far, archived: true });
  const { hiddenThrough, lastChange } = await chat.conversation.query(inGroup);
  const { archivedPosition } = await server.db.chatState.findFirst({
    where: { ...inGroup, memberId: leaver.member.id },
  });
  expect([hiddenThrough, archivedPosition]).toEqual([lastChange, lastChange]);
});
