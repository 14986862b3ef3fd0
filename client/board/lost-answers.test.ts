import { afterAll, beforeAll, expect, test } from "vitest";
import { person } from "@/protocol/party";
import { addDocument } from "@/testing/files";
import { startTestServer } from "@/testing/server";
import { leaveDocument, listDocuments, saveDocument, shareDocument, unshareDocument } from "../files/documents";
import { uploadFile } from "../files/upload";
import { loadProfileNote } from "../profiles/note";
import { removing } from "../removing";
import { publishPost } from "./posts";
import { createPrivatePost, loadPrivatePost, replyToPrivatePost } from "./private-posts";

let server, admin, member, losing;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  const connection = server.connect((send) => async (url, init) => {
    const response = await send(url, init);
    if (losing && String(url).includes(losing)) throw new TypeError("The answer was lost");
    return response;
  });
  member = await server.join("Baker", { connection });
});
afterAll(() => server.close());

/** The server does what was asked, and the member is told that it failed. */
async function loseAnswer(procedure, action) {
  losing = procedure;
  await expect(action()).rejects.toMatchObject({ code: "offline" });
  losing = undefined;
}

const concern = { title: "The ladder", text: "A rung is cracked." };
const repliesTo = async (id) => (await loadPrivatePost(admin, id)).replies.map(({ body }) => body.content.text);

test("a reply arrives once, and words that were changed meanwhile follow it once", async () => {
  const post = await createPrivatePost(member, concern);
  const id = crypto.randomUUID();
  const reply = (text) => replyToPrivatePost(member, post, text, { id });
  await loseAnswer("board.reply", () => reply("On Monday"));
  await reply("On Monday");
  await reply("On Tuesday");
  await reply("On Tuesday");
  expect(await repliesTo(post.id)).toEqual(["On Monday", "On Tuesday"]);
});

test("a private post arrives once, and what was changed meanwhile follows as a reply", async () => {
  const id = crypto.randomUUID();
  const send = (content) => createPrivatePost(member, content, { id });
  await loseAnswer("board.createPrivate", () => send(concern));
  await send(concern);
  expect(await repliesTo(id)).toEqual([]);
  await loseAnswer("board.reply", () => send({ ...concern, text: "Two rungs." }));
  expect((await send({ title: "The long ladder", text: "Two rungs." })).content).toEqual(concern);
  expect(await repliesTo(id)).toEqual(["Two rungs.", "The long ladder"]);
});

test("an ordinary post takes what was changed meanwhile, and is deleted without complaint", async () => {
  const id = crypto.randomUUID();
  const draft = { id, type: "offer", category: "food", title: "Bred", content: "", endsOn: null };
  await loseAnswer("board.create", () => publishPost(member, draft));
  await publishPost(member, { ...draft, title: "Bread" });
  await expect(publishPost(admin, draft)).rejects.toMatchObject({ code: "not_found" });
  expect((await admin.api.board.list.query({})).posts).toMatchObject([{ title: "Bread" }]);

  const remove = () => removing(member.api.board.delete.mutate({ id }));
  await loseAnswer("board.delete", remove);
  await remove();
});

test("a note is in no conflict with its own lost tries, but still is with someone else's edit", async () => {
  const load = (reader) => loadProfileNote(reader, member.member.id);
  const note = await load(member);
  await loseAnswer("sealed.saveNote", () => note.save("First"));
  await note.save("Second");
  expect((await load(admin)).opened.content.text).toBe("Second");

  const again = await load(member);
  await loseAnswer("sealed.saveNote", () => again.save("Third"));
  await (await load(admin)).save("The admin's");
  await expect(again.save("Third")).rejects.toMatchObject({ code: "revision_conflict" });
  expect((await load(admin)).opened.content.text).toBe("The admin's");
});

test("a document is saved, shared and unshared once", async () => {
  const file = await uploadFile(member, new File(["Minutes"], "minutes.txt"));
  const reader = person(admin.member.id);
  for (const [procedure, action, shared] of [
    ["files.save", () => saveDocument(member, file), 0],
    ["files.changeReaders", () => shareDocument(member, file.id, reader), 1],
    ["files.changeReaders", () => unshareDocument(member, file.id, reader), 0],
  ]) {
    await loseAnswer(procedure, action);
    await action();
    expect((await listDocuments(member)).documents).toHaveLength(1);
    expect((await listDocuments(admin)).documents).toHaveLength(shared);
  }
});

test("a shared document is left without complaint", async () => {
  const { id } = await addDocument(admin, "rota.txt");
  const me = person(member.member.id);
  await shareDocument(admin, id, me);
  const leave = () => leaveDocument(member, id);
  await loseAnswer("files.changeReaders", leave);
  await leave();
  expect((await listDocuments(member, { id })).documents).toEqual([]);
});
