import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { limits } from "@/protocol/limits";
import { resetTokenFor } from "@/testing/accounts";
import { entriesIn, textsIn, textsOf } from "@/testing/chat";
import { partyOf } from "@/testing/ledger";
import { testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { resetWithNothing } from "../auth/recovery";
import { readFile } from "../files/download";
import { uploadFile } from "../files/upload";
import type { Session } from "../session";
import { replaceKeys } from "../vault/rekey";
import { rotateKeys } from "../vault/rotation";
import { chatListOf } from "./chat-list";
import { type ChatRef, openDirect } from "./conversations";
import { draftsOf } from "./drafts";
import { changeGroup, createGroup } from "./groups";
import { editMessage, type NewMessage, sendMessage } from "./messages";
import { outboxOf } from "./outbox";
import { createTimeline } from "./timeline";
import { unsentFilesOf } from "./unsent-files";
import { withWaitingChanges } from "./waiting-changes";

let server: TestServer;
let baker: Session, gardener: Session, tutor: Session;
/** What becomes of Baker's writes to a chat. */
let line: "sound" | "down" | "losesAnswers" = "sound";
let attempts = 0;

const unreliable =
  (send: typeof fetch): typeof fetch =>
  async (url, init) => {
    if (line === "sound" || !/chat\.(send|edit|react|delete)/.test(String(url))) return send(url, init);
    if (line === "losesAnswers") await (await send(url, init)).text();
    attempts++;
    throw new TypeError("fetch failed");
  };

beforeAll(async () => {
  server = await startTestServer();
  baker = await server.join("Baker", { connection: server.connect(unreliable) });
  [gardener, tutor] = [await server.join("Gardener"), await server.join("Tutor")];
});
afterAll(() => server.close());

const newGroup = () => createGroup(gardener, { name: "Crew", parties: [partyOf(baker), partyOf(tutor)] });

/** A new outbox on Baker's device, as a reload or a second tab has. */
function openTab(session = { ...baker }) {
  const outbox = outboxOf(session);
  outbox.start();
  onTestFinished(outbox.stop);
  return outbox;
}

async function failing(how: typeof line, work: () => void) {
  [line, attempts] = [how, 0];
  work();
  await expect.poll(() => attempts).toBeGreaterThan(1);
}

const emptied = () => expect.poll(() => baker.store.keys("outbox/")).toEqual([]);

test("messages whose answers are lost arrive once and in order, after a reload and from two tabs", async () => {
  const chat = await newGroup();
  const texts = ["First line", "Second line", "Third line", "Fourth line"];
  const outbox = openTab();
  await failing("losesAnswers", () => texts.forEach((text) => outbox.enqueue(chat, { text })));
  expect(await textsIn(gardener, chat)).toEqual(["First line"]);
  expect(await baker.store.keys("outbox/")).toHaveLength(texts.length);
  outbox.stop();

  line = "sound";
  const tabs = [openTab(), openTab()];
  await emptied();
  await expect.poll(() => tabs.flatMap((tab) => tab.get().waiting)).toEqual([]);
  expect(await textsIn(gardener, chat)).toEqual(texts);
});

test("a message that waited while someone was removed is sealed again", async () => {
  const chat = await newGroup();
  const outbox = openTab();
  await failing("down", () => outbox.enqueue(chat, { text: "Waited" }));
  await changeGroup(gardener, chat, [{ type: "remove", party: partyOf(tutor) }]);
  line = "sound";
  await emptied();
  expect(await textsIn(gardener, chat)).toEqual(["Waited"]);
});

test("a refused message outlasts a reload, holds nothing back, and goes only when asked for again", async () => {
  const chat = await openDirect(baker, partyOf(tutor));
  const block = (blocked: boolean) => tutor.api.chat.setBlocked.mutate({ memberId: baker.member.id, blocked });
  const refused = [{ message: { text: "Refused" }, stuck: true, error: { code: "not_deliverable" } }];
  await block(true);
  const outbox = openTab();
  const id = outbox.enqueue(chat, { text: "Refused" });
  await expect.poll(() => outbox.get().waiting).toMatchObject(refused);
  outbox.stop();
  await block(false);

  const reloaded = openTab();
  reloaded.enqueue(chat, { text: "Behind it" });
  await expect.poll(() => textsIn(tutor, chat)).toEqual(["Behind it"]);
  await expect.poll(() => reloaded.get().waiting).toMatchObject(refused);
  await reloaded.retry(id);
  await emptied();
  expect(await textsIn(tutor, chat)).toEqual(["Behind it", "Refused"]);
});

test("a plain message that was refused stays when the policy loosens, and can go encrypted", async () => {
  const chat = await newGroup();
  const outbox = openTab();
  const id = outbox.enqueue(chat, { text: "Was plain", plainConfirmed: true });
  await expect.poll(() => outbox.get().waiting).toMatchObject([{ error: { code: "encryption_required" } }]);
  outbox.stop();
  await server.configure({ encryptionByKind: { message: "optional" } });
  onTestFinished(() => server.configure({ encryptionByKind: {} }));

  const reloaded = openTab();
  reloaded.enqueue(chat, { text: "Plain by choice", plainConfirmed: true });
  await expect.poll(() => textsIn(gardener, chat)).toEqual(["Plain by choice"]);
  await reloaded.sendEncrypted(id);
  await emptied();
  expect((await entriesIn(gardener, chat)).slice(-2)).toMatchObject([
    { opened: { mode: "plain" } },
    { opened: { mode: "sealed", content: { text: "Was plain" } } },
  ]);
});

test("messages wait, in order, until the other side's new keys are accepted", async () => {
  const before = await server.join("Cook");
  const chat = await openDirect(baker, partyOf(before));
  await sendMessage(baker, chat, { text: "Before the reset" });
  const token = await resetTokenFor(server, before);
  const { session: cook } = await resetWithNothing(server.connect(), { token, password: testPassword });
  onTestFinished(() => cook.close());
  const outbox = openTab();
  for (const text of ["First", "Second"]) outbox.enqueue(chat, { text });
  const waiting = [{ stuck: false, error: { code: "keys_changed" } }, { stuck: false }];
  await expect.poll(() => outbox.get().waiting).toMatchObject(waiting);

  await baker.keyrings.accept(partyOf(cook), cook.vault.content.keyringId);
  await emptied();
  expect((await textsIn(cook, chat)).slice(-2)).toEqual(["First", "Second"]);
});

/** Leaves a message on the device as version 1 did. */
async function leaveAsVersion1(session: Session, chat: ChatRef, message: NewMessage) {
  const id = crypto.randomUUID();
  const stored = { version: 1, queuedAtMs: Date.now(), chat, message: { ...message, id }, body: null };
  await session.store.set(`outbox/${id}`, stored);
  return id;
}

test("what version 1 left waiting goes out, but for a plain message, which can be taken back with its file", async () => {
  const chat = await newGroup();
  const attachment = await uploadFile(baker, new File(["Rows"], "plan.txt"));
  const plainId = await leaveAsVersion1(baker, chat, {
    text: "Plain",
    plainConfirmed: true,
    attachments: [attachment],
  });
  await leaveAsVersion1(baker, chat, { text: "From before" });
  await baker.store.set(`draft/${chat.id}`, { version: 1, text: "Half a thought", replyToId: null });
  const tab = { ...baker };
  const outbox = openTab(tab);
  await draftsOf(tab).restored;
  await expect.poll(() => textsIn(gardener, chat)).toEqual(["From before"]);
  await expect.poll(() => outbox.get().waiting).toMatchObject([{ stuck: true, error: { code: "plain_unconfirmed" } }]);

  await outbox.takeBack(plainId);
  expect(draftsOf(tab).get()[chat.id].text).toBe("Half a thought\nPlain");
  expect(unsentFilesOf(tab).get()).toMatchObject([{ name: "plan.txt", state: "done" }]);
  await unsentFilesOf(tab).remove(attachment.id);
  await expect.poll(() => baker.api.files.allowance.query()).toMatchObject({ usedBytes: 0 });
});

test("what a thief queued never goes by itself once the keys are replaced, but a rotation holds nothing", async () => {
  const connection = server.connect(unreliable);
  const stolen = await server.join("Driver", { connection });
  const chat = await openDirect(stolen, partyOf(gardener));
  const outbox = openTab(stolen);
  await failing("down", () => outbox.enqueue(chat, { text: "Before the theft" }));
  await rotateKeys(stolen);
  line = "sound";
  await expect.poll(() => outbox.get().waiting).toEqual([]);

  const [{ id: messageId }] = await entriesIn(stolen, chat);
  await failing("down", () => outbox.enqueue(chat, { text: "From the thief" }));
  outbox.enqueueChange(chat, { type: "deleteForEveryone", messageId });
  outbox.stop();
  await leaveAsVersion1(stolen, chat, { text: "Without a mark" });
  await replaceKeys(await server.signIn("Driver"), { password: testPassword });
  line = "sound";

  const found = openTab(await server.signIn("Driver", { connection }));
  found.enqueue(chat, { text: "From the owner" });
  await expect.poll(() => textsIn(gardener, chat)).toEqual(["Before the theft", "From the owner"]);
  const held = { stuck: true, error: { code: "queued_under_old_keys" } };
  await expect.poll(found.get).toMatchObject({ waiting: [held, held], changes: [held] });
  await found.retry(found.get().waiting[1].id);
  await expect.poll(() => textsIn(gardener, chat)).toEqual(["Before the theft", "From the owner", "Without a mark"]);
  await expect.poll(() => found.get().waiting).toMatchObject([{ body: expect.any(String) }]);
  await found.retry(found.get().waiting[0].id);
  await expect.poll(() => textsIn(gardener, chat)).toContain("From the thief");
});

test("edits, reactions and deletions show at once, outlast a reload, and are made once and in order", async () => {
  const chat = await newGroup();
  const ids = [];
  for (const text of ["To edit", "To delete", "To hide"]) ids.push((await sendMessage(baker, chat, { text })).id);
  const [edited, deleted, hidden] = ids;
  async function openChat() {
    const tab = { ...baker };
    const timeline = withWaitingChanges(tab, chat.id, createTimeline(tab, chat.id));
    const outbox = openTab(tab);
    onTestFinished(timeline.start());
    await timeline.catchUp();
    return { outbox, timeline, shown: () => textsOf(timeline.get().entries) };
  }
  const first = await openChat();
  await failing("down", () => {
    for (const change of [
      { type: "edit", messageId: edited, text: "Once", replaces: "To edit" },
      { type: "reaction", messageId: edited, emoji: "👍" },
      { type: "edit", messageId: edited, text: "Twice", replaces: "Once" },
      { type: "reaction", messageId: edited, emoji: "🙏" },
      { type: "deleteForEveryone", messageId: deleted },
      { type: "deleteForMe", messageId: hidden },
    ])
      first.outbox.enqueueChange(chat, change);
    expect(first.shown()).toEqual(["Twice", "deleted"]);
  });
  first.outbox.stop();

  const { outbox, timeline, shown } = await openChat();
  await expect.poll(shown).toEqual(["Twice", "deleted"]);
  expect(await textsIn(gardener, chat)).toEqual(["To edit", "To delete", "To hide"]);
  const everShown = new Set<string>();
  timeline.subscribe(() => everShown.add(shown().join()));
  line = "losesAnswers";
  await expect.poll(() => textsIn(gardener, chat)).toContain("Once");
  line = "sound";
  await emptied();
  await timeline.catchUp();
  expect([...everShown]).toEqual(["Twice,deleted"]);
  expect(outbox.get().changes).toEqual([]);
  expect(await textsIn(gardener, chat)).toEqual(["Twice", "deleted", "To hide"]);
  expect(await textsIn(baker, chat)).toEqual(["Twice", "deleted"]);
  const entry = (await entriesIn(gardener, chat)).find(({ id }) => id === edited);
  expect(entry).toMatchObject({ opened: { revision: 2 }, reactions: [{ emoji: "🙏" }] });
});

test("an edit that waited replaces one from another device only when asked again", async () => {
  const chat = await newGroup();
  const { id: messageId } = await sendMessage(baker, chat, { text: "First" });
  await editMessage(baker, chat, (await entriesIn(baker, chat)).at(-1), "From elsewhere");
  const outbox = openTab();
  const id = outbox.enqueueChange(chat, { type: "edit", messageId, text: "From here", replaces: "First" });
  await expect.poll(() => outbox.get().changes).toMatchObject([{ stuck: true, error: { code: "revision_conflict" } }]);
  expect(await textsIn(gardener, chat)).toEqual(["From elsewhere"]);
  await outbox.retry(id);
  await emptied();
  expect(await textsIn(gardener, chat)).toEqual(["From here"]);
});

const asChosen = async (file: File) => ({ file });

test("a draft's file is kept encrypted, and is uploaded again if the server has swept it", async () => {
  const chat = await newGroup();
  const content = "A line of the planting plan. ".repeat(50_000);
  const files = unsentFilesOf({ ...baker });
  const id = files.add(chat.id, new File([content], "plan.txt"), asChosen);
  const { id: sweptId } = await files.uploaded(id);
  await server.db.file.update({ where: { id: sweptId }, data: { state: "deleted" } });
  const stored = await Promise.all((await baker.storage.keys()).map((key) => baker.storage.get(key)));
  expect(stored.join().length).toBeGreaterThan(content.length);
  expect(stored.map((value) => value + Buffer.from(value, "base64url")).join()).not.toMatch(/planting|plan\.txt/);

  const reloaded = { ...baker };
  const outbox = openTab(reloaded);
  await expect.poll(unsentFilesOf(reloaded).get).toMatchObject([{ id, chatId: chat.id, name: "plan.txt" }]);
  outbox.enqueue(chat, { text: "The plan" }, [id]);
  await emptied();
  const [attachment] = (await entriesIn(gardener, chat)).at(-1).opened.content.attachments;
  expect(await (await readFile(gardener, attachment)).text()).toBe(content);
  expect((await baker.store.keys()).filter((key) => key.includes(id))).toEqual([]);
});

test("a file too large to copy says so after a reload, and its message holds nothing back", async () => {
  const chat = await newGroup();
  const tab = { ...baker };
  const [outbox, files] = [openTab(tab), unsentFilesOf(tab)];
  await server.configure({ largestFileBytes: 1000 });
  const id = files.add(chat.id, new File([new Uint8Array(limits.unsentFileCopyBytes + 1)], "film.bin"), asChosen);
  await expect.poll(files.get).toMatchObject([{ state: "failed", onlyHere: true }]);
  outbox.stop();

  const reloaded = openTab();
  const messageId = reloaded.enqueue(chat, { text: "The film" }, [id]);
  reloaded.enqueue(chat, { text: "Behind it" });
  await expect.poll(() => reloaded.get().waiting).toMatchObject([{ stuck: true, error: { code: "file_not_kept" } }]);
  expect(await textsIn(gardener, chat)).toEqual(["Behind it"]);
  await reloaded.discard(messageId);
  expect(await baker.store.keys("unsent-file/")).toEqual([]);
});

test("the open chat and the list catch up on what happened while their server was down", async () => {
  const chat = await newGroup();
  const elsewhere = await server.addNode();
  onTestFinished(() => elsewhere.close());
  const writer = await elsewhere.signIn("Gardener");
  for (const text of ["To edit", "To delete"]) await sendMessage(writer, chat, { text });
  const [timeline, list] = [createTimeline(tutor, chat.id), chatListOf(tutor)];
  onTestFinished(timeline.start());
  onTestFinished(list.start());
  const shown = () => textsOf(timeline.get().entries);
  await expect.poll(shown).toEqual(["To edit", "To delete"]);
  const [toEdit, toDelete] = timeline.get().entries.slice(-2);

  await server.stop();
  await editMessage(writer, chat, toEdit, "Edited");
  await writer.api.chat.deleteForEveryone.mutate({ conversationId: chat.id, id: toDelete.id });
  const { id } = await sendMessage(writer, chat, { text: "New" });
  await server.restart();
  await expect.poll(shown).toEqual(["Edited", "deleted", "New"]);
  await expect.poll(() => list.get().conversations?.[0]).toMatchObject({ id: chat.id, unread: 2, lastEntry: { id } });

  await changeGroup(writer, chat, [{ type: "remove", party: partyOf(tutor) }]);
  await expect.poll(() => timeline.get().conversation.left).toBe(true);
  await tutor.api.chat.deleteForMe.mutate({ conversationId: chat.id, id });
  await expect.poll(shown).toEqual(["Edited", "deleted"]);
});
