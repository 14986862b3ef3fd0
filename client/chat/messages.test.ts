import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { typingTopic } from "@/protocol/chat/topics";
import { limits } from "@/protocol/limits";
import { team } from "@/protocol/party";
import { issueResetLink } from "@/server/core/auth/reset-links";
import { expireMessages } from "@/server/features/chat/expiry";
import { openStorage } from "@/server/platform/storage/storage";
import { entriesIn, textsIn } from "@/testing/chat";
import { dumpDatabase } from "@/testing/dump";
import { storedKeys } from "@/testing/files";
import { partyOf, refusal } from "@/testing/ledger";
import { testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { resetWithNothing } from "../auth/recovery";
import { tokenIn } from "../auth/sign-up";
import { uploadFile } from "../files/upload";
import { createOrganisation, setRole } from "../organisations/organisations";
import { warningFor } from "../sealed/opened";
import type { Session } from "../session";
import { listConversations, openDirect, readChanges, readConversation, readHistory } from "./conversations";
import { createGroup } from "./groups";
import { editMessage, react, sendMessage } from "./messages";

let server: TestServer;
let baker: Session, tutor: Session, gardener: Session;
beforeAll(async () => {
  server = await startTestServer();
  [baker, tutor, gardener] = [await server.join("Baker"), await server.join("Tutor"), await server.join("Gardener")];
});
afterAll(() => server.close());

/** A conversation of the test's own, which Tutor owns. */
async function newChat() {
  const chat = await createGroup(tutor, { name: "Lessons", parties: [partyOf(baker), partyOf(gardener)] });
  return { chat, conversationId: chat.id };
}

const storedBody = async (id: string) =>
  Buffer.from((await server.db.message.findUniqueOrThrow({ where: { id } })).body).toString("hex");

test("two members who start the same chat and write at once end up in one", async () => {
  const start = async (from: Session, to: Session) => {
    const chat = await openDirect(from, partyOf(to));
    await sendMessage(from, chat, { text: from.member.name });
    return chat;
  };
  const [one, other] = await Promise.all([start(baker, tutor), start(tutor, baker)]);
  expect(one).toEqual(other);
  for (const reader of [baker, tutor]) expect((await textsIn(reader, one)).sort()).toEqual(["Baker", "Tutor"]);
  expect(await server.db.keyring.count({ where: { subject: one.subject } })).toBe(1);
});

test("a note to self takes the longest message in any script, and no longer one", async () => {
  const chat = await openDirect(baker, partyOf(baker));
  const texts = ["語", "\u0001", "ש"].map((letter) => letter.repeat(limits.messageChars));
  for (const text of texts) await sendMessage(baker, chat, { text });
  expect(await refusal(sendMessage(baker, chat, { text: `${texts[0]}!` }))).not.toBe("accepted");
  expect(await textsIn(await server.signIn("Baker"), chat)).toEqual(texts);
  expect((await readConversation(baker, chat.id)).kind).toBe("self");
});

test("a reply brings what it quotes, only the author edits, and each member has one reaction", async () => {
  const { chat } = await newChat();
  const { id } = await sendMessage(baker, chat, { text: "At nine" });
  await sendMessage(tutor, chat, { text: "So early?", replyToId: id });
  const original = (await entriesIn(baker, chat)).find((entry) => entry.id === id);
  const asOwn = { ...original, opened: { ...original.opened, writtenAs: partyOf(tutor) } };
  expect(await refusal(editMessage(tutor, chat, asOwn, "At noon"))).toBe("forbidden");
  await editMessage(baker, chat, original, "At ten");
  expect(await refusal(editMessage(baker, chat, original, "At eleven"))).not.toBe("accepted");
  for (const emoji of ["😮", "👍"]) await react(tutor, chat, id, emoji);
  for (const emoji of ["😢", null]) await react(gardener, chat, id, emoji);

  const { quoted } = await readHistory(gardener, chat.id, { limit: 1 });
  expect(quoted).toMatchObject([{ id, edited: true, opened: { content: { text: "At ten" } } }]);
  const { reactions } = (await entriesIn(gardener, chat)).find((entry) => entry.id === id);
  expect(reactions).toEqual([{ emoji: "👍", authorId: tutor.member.id, authorName: "Tutor" }]);
});

test("deleting for everyone removes the ciphertext, the reactions and the files, for the author or an admin", async () => {
  const { chat, conversationId } = await newChat();
  const file = await uploadFile(baker, new File(["Flour, water, salt"], "recipe.txt"));
  const { id } = await sendMessage(baker, chat, { text: "The recipe", attachments: [file] });
  const second = await sendMessage(baker, chat, { text: "Keep it quiet" });
  await react(gardener, chat, id, "👍");
  const ciphertext = await storedBody(id);
  expect(await dumpDatabase(server.services.pool)).toContain(ciphertext);
  expect(await storedKeys(openStorage(server.services.settings), file.id)).not.toEqual([]);

  expect(await refusal(gardener.api.chat.deleteForEveryone.mutate({ conversationId, id }))).toBe("forbidden");
  await baker.api.chat.deleteForEveryone.mutate({ conversationId, id });
  await tutor.api.chat.deleteForEveryone.mutate({ conversationId, id: second.id });

  expect(await textsIn(gardener, chat)).toEqual(["deleted", "deleted"]);
  expect(await dumpDatabase(server.services.pool)).not.toContain(ciphertext);
  expect(await server.db.reaction.count({ where: { messageId: id } })).toBe(0);
  await expect.poll(() => storedKeys(openStorage(server.services.settings), file.id)).toEqual([]);
});

test("deleting for me and clearing hold on all my devices, and leave the others theirs", async () => {
  const { chat, conversationId } = await newChat();
  const sent = [];
  for (const text of ["One", "Two", "Three"]) sent.push(await sendMessage(tutor, chat, { text }));
  await baker.api.chat.deleteForMe.mutate({ conversationId, id: sent[2].id });
  await baker.api.chat.changeView.mutate({ conversationId, clearThrough: sent[0].position });
  expect(await textsIn(await server.signIn("Baker"), chat)).toEqual(["Two"]);
  expect((await readChanges(baker, chat.id, sent[2].position)).entries).toMatchObject([
    { id: sent[2].id, type: "gone" },
  ]);
  expect(await textsIn(gardener, chat)).toEqual(["One", "Two", "Three"]);
});

test("a message that is due is no longer served, and the job removes its ciphertext", async () => {
  const { chat, conversationId } = await newChat();
  await sendMessage(baker, chat, { text: "Before the timer" });
  expect(await refusal(baker.api.chat.setTimer.mutate({ conversationId, seconds: 3600 }))).toBe("forbidden");
  await tutor.api.chat.setTimer.mutate({ conversationId, seconds: 3600 });
  const due = await sendMessage(baker, chat, { text: "Due" });
  const { position } = await sendMessage(baker, chat, { text: "Not yet due" });
  const { createdAt, expiresAt } = await server.db.message.findUniqueOrThrow({ where: { id: due.id } });
  expect(expiresAt.getTime() - createdAt.getTime()).toBe(3_600_000);
  const ciphertext = await storedBody(due.id);

  await server.db.message.update({ where: { id: due.id }, data: { expiresAt: createdAt } });
  expect(await textsIn(tutor, chat)).toEqual(["Before the timer", "Not yet due"]);
  await expireMessages.run(server.ctx);
  expect(await dumpDatabase(server.services.pool)).not.toContain(ciphertext);
  expect(await textsIn(tutor, chat)).toEqual(["Before the timer", "Not yet due"]);
  expect((await readChanges(tutor, chat.id, position)).entries).toMatchObject([{ id: due.id, type: "gone" }]);
});

test("unread counts agree across devices, and receipts stop when they are turned off", async () => {
  const { chat, conversationId } = await newChat();
  const first = await sendMessage(tutor, chat, { text: "One" });
  const second = await sendMessage(tutor, chat, { text: "Two" });
  const phone = await server.signIn("Baker");
  const unread = async (session: Session) => (await readConversation(session, chat.id)).unread;
  expect([await unread(phone), await unread(tutor)]).toEqual([2, 0]);
  await baker.api.chat.markRead.mutate({ conversationId, position: first.position });
  await phone.api.chat.markRead.mutate({ conversationId, position: 0 });
  expect(await unread(phone)).toBe(1);

  await gardener.api.chat.setPreferences.mutate({ readReceipts: false });
  await gardener.api.chat.markRead.mutate({ conversationId, position: second.position });
  expect(await unread(gardener)).toBe(0);
  expect(await tutor.api.chat.receipts.query({ id: first.id })).toMatchObject([{ name: "Baker" }]);
  expect((await readHistory(tutor, chat.id)).readByOthers).toBe(first.position);
  expect((await readHistory(gardener, chat.id)).readByOthers).toBe(0);
});

test("a member who turns typing indicators off is not announced", async () => {
  const { conversationId } = await newChat();
  const heard = [];
  tutor.live.on(typingTopic, ({ name }) => heard.push(name));
  await expect.poll(() => tutor.live.status).toBe("connected");
  await gardener.api.chat.setPreferences.mutate({ typingIndicators: false });
  for (const typist of [gardener, baker]) await typist.api.chat.typing.mutate({ conversationId });
  await expect.poll(() => heard).toEqual(["Baker"]);
});

test("the list has the newest first, and a new message ends an archiving unless the chat is muted", async () => {
  const [loud, quiet] = [await newChat(), await newChat()];
  await baker.api.chat.changeView.mutate({ conversationId: loud.conversationId, archived: true });
  await baker.api.chat.changeView.mutate({ conversationId: quiet.conversationId, archived: true, muted: true });
  expect((await readConversation(baker, loud.chat.id)).archived).toBe(true);
  await sendMessage(tutor, quiet.chat, { text: "Earlier" });
  await sendMessage(tutor, loud.chat, { text: "Later" });
  expect((await listConversations(baker).next()).value.slice(0, 2)).toMatchObject([
    { id: loud.chat.id, archived: false, lastEntry: { opened: { content: { text: "Later" } } } },
    { id: quiet.chat.id, archived: true, muted: true },
  ]);
});

test("a block stops messages both ways and being added to a group, until it is lifted", async () => {
  const chat = await openDirect(gardener, partyOf(baker));
  const block = (blocked: boolean) => baker.api.chat.setBlocked.mutate({ memberId: gardener.member.id, blocked });
  await block(true);
  expect(await refusal(sendMessage(gardener, chat, { text: "Blocked" }))).toBe("not_deliverable");
  expect(await refusal(sendMessage(baker, chat, { text: "Blocking" }))).toBe("blocked_by_you");
  expect(await refusal(createGroup(gardener, { name: "A way round", parties: [partyOf(baker)] }))).toBe(
    "cannot_be_added",
  );
  await block(false);
  await sendMessage(gardener, chat, { text: "Friends again" });
  expect(await textsIn(baker, chat)).toEqual(["Friends again"]);
});

test("an organisation takes part through its team, and its messages name who wrote them", async () => {
  const id = await createOrganisation(baker, { name: "Bakery" });
  const bakery = team(id);
  const chat = await openDirect(gardener, bakery);
  const group = await createGroup(gardener, { name: "Market", parties: [bakery] });
  for (const each of [chat, group]) await sendMessage(gardener, each, { text: "Any rye?" });
  expect(await refusal(readHistory(tutor, chat.id))).toBe("not_found");

  await setRole(baker, id, tutor.member.id, "treasurer");
  for (const each of [chat, group]) {
    await sendMessage(tutor, each, { text: "Two loaves", as: bakery });
    expect(await textsIn(tutor, each)).toEqual(["Any rye?", "Two loaves"]);
    expect((await entriesIn(gardener, each)).at(-1)).toMatchObject({
      authorName: "Tutor",
      opened: { writtenAs: bakery },
    });
  }

  await setRole(baker, id, tutor.member.id, null);
  for (const each of [chat, group]) {
    await sendMessage(gardener, each, { text: "Thanks" });
    expect(await refusal(readHistory(tutor, each.id))).toBe("not_found");
    expect(await textsIn(baker, each)).toEqual(["Any rye?", "Two loaves", "Thanks"]);
  }
});

test("a reaction made with new keys shows only once the member accepts them", async () => {
  const neighbour = await server.join("Neighbour");
  const chat = await openDirect(neighbour, partyOf(baker));
  const { id } = await sendMessage(neighbour, chat, { text: "Hello" });
  await entriesIn(baker, chat);
  const token = tokenIn(await issueResetLink(server.db, server.ctx, neighbour.member.id));
  const { session: afterReset } = await resetWithNothing(server.connect(), { token, password: testPassword });
  onTestFinished(afterReset.close);
  await react(afterReset, chat, id, "👍");
  await sendMessage(afterReset, chat, { text: "New keys" });

  const shown = async () =>
    (await entriesIn(baker, chat)).map(({ opened, reactions }) => [warningFor(opened), reactions.length]);
  expect(await shown()).toEqual([
    [null, 0],
    ["unconfirmed", 0],
  ]);
  for (const { subject, keyringId } of baker.keyrings.changed()) await baker.keyrings.accept(subject, keyringId);
  expect(await shown()).toEqual([
    [null, 1],
    [null, 0],
  ]);
});
