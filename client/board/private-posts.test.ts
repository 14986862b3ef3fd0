import { afterAll, beforeAll, expect, test } from "vitest";
import { moderatorNote, privatePostBody } from "@/protocol/board/kinds";
import { toBase64 } from "@/protocol/bytes";
import { boardFeature } from "@/server/features/board/feature";
import { transact } from "@/server/platform/db/client";
import { startTestServer } from "@/testing/server";
import { changeRole } from "../admin/members";
import { createPrivatePost, listPrivatePosts, loadPrivatePost, replyToPrivatePost } from "./private-posts";

let server, admin, baker, tutor;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
});
afterAll(() => server.close());

const concern = { title: "The ladder", text: "A rung is cracked." };
const stored = (id) => server.db.privatePost.findUniqueOrThrow({ where: { id } });
const recordOf = ({ id, authorId }) => ({ id, facts: { authorId } });
const saveNote = async (moderator, id, text) => (await loadPrivatePost(moderator, id)).moderatorNote.save(text);

const setRole = ({ member }, role) => changeRole(admin, member.id, role);

test("the author and the moderators read a private post and each other's replies", async () => {
  const post = await createPrivatePost(baker, concern);
  await replyToPrivatePost(admin, post, "Thank you");
  await replyToPrivatePost(baker, post, "You are welcome");
  for (const reader of [baker, admin]) {
    const { body, replies } = await loadPrivatePost(reader, post.id);
    expect(body).toMatchObject({ content: concern, mode: "sealed", authorId: baker.member.id });
    expect(replies.map((reply) => [reply.authorId, reply.body.content.text])).toEqual([
      [admin.member.id, "Thank you"],
      [baker.member.id, "You are welcome"],
    ]);
  }
  expect(Buffer.from((await stored(post.id)).body).includes(concern.title)).toBe(false);
  expect((await listPrivatePosts(tutor)).posts).toEqual([]);
});

test("the author is not sent the moderators' note, and could not open it", async () => {
  const post = await createPrivatePost(baker, concern);
  await saveNote(admin, post.id, "Between us");
  expect((await loadPrivatePost(admin, post.id)).moderatorNote.opened.content.text).toBe("Between us");
  expect((await loadPrivatePost(baker, post.id)).moderatorNote.opened).toBeNull();
  expect((await baker.api.sealed.list.query({ kind: "privatePost", field: "moderatorNote" })).records).toEqual([]);
  const envelope = toBase64((await stored(post.id)).moderatorNote);
  expect(await baker.sealing.open(moderatorNote, recordOf(post), envelope)).toMatchObject({ ok: false });
});

test("a new moderator reads earlier posts, and a removed one nothing new", async () => {
  const earlier = await createPrivatePost(baker, concern);
  await saveNote(admin, earlier.id, "First");
  await setRole(tutor, "moderator");
  const thread = await loadPrivatePost(tutor, earlier.id);
  expect([thread.body.content, thread.moderatorNote.opened.content]).toEqual([concern, { text: "First" }]);
  await thread.moderatorNote.save("Second");
  await replyToPrivatePost(tutor, earlier, "I will look");

  await setRole(tutor, "member");
  const later = await createPrivatePost(baker, concern);
  await saveNote(admin, later.id, "Third");
  await expect(loadPrivatePost(tutor, later.id)).rejects.toMatchObject({ code: "not_found" });
  // Even a server that still treats them as a moderator has nothing that they can open.
  await server.db.member.update({ where: { id: tutor.member.id }, data: { role: "moderator" } });
  const leaked = await loadPrivatePost(tutor, later.id);
  await server.db.member.update({ where: { id: tutor.member.id }, data: { role: "member" } });
  expect([leaked.body.ok, leaked.moderatorNote.opened.ok]).toEqual([false, false]);

  expect((await loadPrivatePost(admin, later.id)).body.content).toEqual(concern);
  expect((await loadPrivatePost(baker, earlier.id)).replies[0].body.content.text).toBe("I will look");
});

test("of two edits of the same note, one is told of the other", async () => {
  const post = await createPrivatePost(baker, concern);
  const { moderatorNote: note } = await loadPrivatePost(admin, post.id);
  const outcomes = await Promise.allSettled([note.save("One"), note.save("Two")]);
  expect(outcomes.map(({ reason }) => reason?.code ?? "saved").sort()).toEqual(["revision_conflict", "saved"]);
});

test("a report carries the message's text", async () => {
  const report = { text: "<b>Rude</b>", authorId: tutor.member.id, sentAt: new Date().toISOString() };
  const post = await createPrivatePost(baker, { title: "Reported message", text: "", report });
  expect((await loadPrivatePost(admin, post.id)).body.content.report).toEqual(report);
});

test("a form that is sent again makes one post and one reply", async () => {
  const post = await createPrivatePost(baker, concern);
  await createPrivatePost(baker, concern, { id: post.id });
  await expect(createPrivatePost(admin, concern, { id: post.id })).rejects.toMatchObject({ code: "id_reused" });

  const id = crypto.randomUUID();
  await replyToPrivatePost(baker, post, "Again ", { id });
  await replyToPrivatePost(baker, post, "Again ", { id });
  expect((await loadPrivatePost(baker, post.id)).replies).toHaveLength(1);
});

test("the server refuses a plain post, and one sealed for another record", async () => {
  await expect(createPrivatePost(baker, concern, { plainConfirmed: true })).rejects.toMatchObject({
    code: "encryption_required",
  });
  const body = await baker.sealing.seal(
    privatePostBody,
    recordOf({ id: crypto.randomUUID(), authorId: baker.member.id }),
    concern,
  );
  await expect(baker.api.board.createPrivate.mutate({ id: crypto.randomUUID(), body })).rejects.toMatchObject({
    code: "verification_failed",
  });
});

test("the author's reply reopens a resolved post, which no moderator can delete", async () => {
  const post = await createPrivatePost(baker, concern);
  await admin.api.board.resolve.mutate({ id: post.id, resolved: true });
  await replyToPrivatePost(admin, post, "Mended");
  expect((await stored(post.id)).resolved).toBe(true);
  await replyToPrivatePost(baker, post, "Not quite");
  expect((await stored(post.id)).resolved).toBe(false);
  await expect(admin.api.board.deletePrivate.mutate({ id: post.id })).rejects.toMatchObject({ code: "not_found" });
});

test.each(boardFeature.sources.map(({ field }) => field))(
  "search finds $kind $name for its readers only",
  async (field) => {
    const list = (reader) => reader.api.sealed.list.query({ kind: field.kind, field: field.name });
    const [record] = (await list(admin)).records;
    expect(await admin.sealing.open(field, record, record.envelope)).toMatchObject({ ok: true });
    expect((await list(tutor)).records).toEqual([]);
  },
);

test("erasing a member removes their private posts and no one else's", async () => {
  const kept = await createPrivatePost(tutor, concern);
  await transact(server.db, (tx) => boardFeature.eraseMember(tx, server.ctx, baker.member.id));
  expect((await listPrivatePosts(admin)).posts.map(({ id }) => id)).toEqual([kept.id]);
  expect(await server.db.privateReply.count()).toBe(0);
});
