import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { team } from "@/protocol/party";
import { entriesIn } from "@/testing/chat";
import { addDocument } from "@/testing/files";
import { partyOf } from "@/testing/ledger";
import { testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { createPrivatePost } from "../board/private-posts";
import { openDirect, readConversation } from "../chat/conversations";
import { changeGroup, createGroup, describeGroup } from "../chat/groups";
import { editMessage, sendMessage } from "../chat/messages";
import { shareDocument } from "../files/documents";
import { uploadFile } from "../files/upload";
import { createOrganisation, setRole } from "../organisations/organisations";
import { deleteAccount } from "../own-data/delete-account";
import type { Session } from "../session";
import { createLiveIndex } from "./live-index";
import { buildIndex, search, type SearchIndex } from "./search-index";

let server: TestServer;
let baker: Session, tutor: Session;
beforeAll(async () => {
  server = await startTestServer();
  [baker, tutor] = [await server.join("Baker"), await server.join("Tutor")];
});
afterAll(() => server.close());

function textsFound(index: SearchIndex, word: string) {
  const { members, records } = search(index, [word]);
  return [...members, ...records].map(({ text }) => text).sort();
}

/** An open search page. What it gives waits until the page finds just these texts. */
async function searching(session: Session, word: string) {
  await vi.waitUntil(() => session.live.status === "connected", 10_000);
  const index = createLiveIndex(session);
  onTestFinished(index.start());
  await vi.waitUntil(() => !index.get().reading && index.get().chats.length > 0, 10_000);
  return async (...texts: string[]) => {
    await expect.poll(() => textsFound(index.get().index, word), { timeout: 10_000 }).toEqual(texts);
    expect(index.get().error).toBeUndefined();
  };
}

test("follows messages that are sent, edited, deleted and cleared", async () => {
  const chat = await openDirect(tutor, partyOf(baker));
  const conversationId = chat.id;
  const sent = [];
  for (const text of ["plum 1", "plum 2", "plum 3", "plum 4"]) sent.push(await sendMessage(tutor, chat, { text }));
  const finds = await searching(baker, "plum");
  await finds("plum 1", "plum 2", "plum 3", "plum 4");

  await tutor.api.chat.deleteForEveryone.mutate({ conversationId, id: sent[0].id });
  await baker.api.chat.deleteForMe.mutate({ conversationId, id: sent[1].id });
  await editMessage(tutor, chat, (await entriesIn(tutor, chat))[2], "pear");
  await sendMessage(tutor, chat, { text: "plum 5" });
  await finds("plum 4", "plum 5");
  await baker.api.chat.changeView.mutate({ conversationId, clearThrough: sent[3].position });
  await finds("plum 5");
});

test("drops a message when it is due, with no word from the server", async () => {
  const { id } = await sendMessage(baker, await openDirect(baker, partyOf(baker)), { text: "fig" });
  await server.db.message.update({ where: { id }, data: { expiresAt: new Date(Date.now() + 3_600_000) } });
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const finds = await searching(baker, "fig");
  await finds("fig");
  vi.advanceTimersByTime(3_600_000);
  await finds();
});

test("a removed participant loses what is deleted or edited afterwards", async () => {
  const group = await createGroup(tutor, { name: "Orchard", parties: [partyOf(baker)] });
  const { id } = await sendMessage(tutor, group, { text: "quince 1" });
  for (const text of ["quince 2", "quince 3"]) await sendMessage(tutor, group, { text });
  await changeGroup(tutor, group, [{ type: "remove", party: partyOf(baker) }]);
  const finds = await searching(baker, "quince");
  await tutor.api.chat.deleteForEveryone.mutate({ conversationId: group.id, id });
  await finds("quince 2", "quince 3");
  await editMessage(tutor, group, (await entriesIn(tutor, group)).at(-2), "quince 4");
  await finds("quince 2");
});

test("someone who leaves an organisation loses its chats", async () => {
  const id = await createOrganisation(tutor, { name: "Library" });
  await setRole(tutor, id, baker.member.id, "treasurer");
  await sendMessage(tutor, await openDirect(tutor, team(id)), { text: "medlar" });
  const finds = await searching(baker, "medlar");
  await finds("medlar");
  await setRole(tutor, id, baker.member.id, null);
  await finds();
});

test("follows deleted files and posts, and all that goes with an account", async () => {
  const grower = await server.join("Damson grower");
  const post = { type: "offer", category: "food", title: "damson post", content: "", endsOn: null } as const;
  await grower.api.board.create.mutate({ id: crypto.randomUUID(), ...post });
  await shareDocument(grower, (await addDocument(grower, "damson shared")).id, partyOf(baker));
  const attachments = [await uploadFile(grower, new File(["x"], "damson attached"))];
  await sendMessage(grower, await openDirect(grower, partyOf(baker)), { text: "damson text", attachments });
  const own = await addDocument(baker, "damson own");
  const id = crypto.randomUUID();
  await createPrivatePost(baker, { title: "damson worry", text: "" }, { id });
  const theirs = ["Damson grower", "damson post", "damson shared", "damson text · damson attached"];
  const finds = await searching(baker, "damson");
  await finds(...[...theirs, "damson own", "damson worry"].sort());

  await baker.api.files.delete.mutate({ id: own.id });
  await baker.api.board.deletePrivate.mutate({ id });
  await finds(...theirs);
  await deleteAccount(grower, { password: testPassword });
  await finds("damson text");
  expect(textsFound(await buildIndex(baker, () => undefined), "damson")).toEqual(["damson text"]);
});

test("a group is found only by the name and description that it has now, whenever the member joined", async () => {
  const [early, late] = [await server.join("Cook"), await server.join("Nurse")];
  const details = { name: "Cherry old", description: "cherry secret" };
  const group = await createGroup(tutor, { ...details, parties: [], rules: { history: false } });
  const add = (member: Session) =>
    changeGroup(tutor, group, [{ type: "add", holders: [{ party: partyOf(member), role: "holder" }] }]);
  await add(early);
  const finds = await searching(early, "cherry");
  await finds("Cherry old · cherry secret");
  expect((await buildIndex(early, () => undefined)).unreadable).toBe(0);

  const where = { id: group.id };
  const { introduction } = await server.db.conversation.findUniqueOrThrow({ where });
  await describeGroup(tutor, await readConversation(tutor, group.id), { name: "Cherry new", text: "" });
  await finds("Cherry new");
  expect(await server.db.conversation.findUniqueOrThrow({ where })).toMatchObject({ introduction: null });

  // An earlier release left the introduction in place.
  await server.db.conversation.update({ where, data: { introduction } });
  await changeGroup(tutor, group, [{ type: "rules", rules: { send: "all", add: "all", edit: "all", history: true } }]);
  await add(late);
  for (const member of [tutor, early, late]) {
    const index = await buildIndex(member, () => undefined);
    expect([textsFound(index, "cherry"), textsFound(index, "secret")]).toEqual([["Cherry new"], []]);
  }
});
