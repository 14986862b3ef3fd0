import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { limits } from "@/protocol/limits";
import { startTestServer } from "@/testing/server";

let server, admin, baker, tutor;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
});
beforeEach(() => server.db.post.deleteMany());
afterAll(() => server.close());

async function publish(author, changes = {}) {
  const post = {
    id: crypto.randomUUID(),
    type: "offer",
    category: "food",
    title: "Bread",
    content: "",
    endsOn: null,
    ...changes,
  };
  await author.api.board.create.mutate(post);
  return post;
}

const titles = async (reader, filter = {}) =>
  (await reader.api.board.list.query(filter)).posts.map(({ title }) => title);

test("every member sees posts, newest first, and filters by type and category", async () => {
  await publish(baker);
  await publish(tutor, { type: "request", category: "transport", title: "A lift" });
  expect(await titles(admin)).toEqual(["A lift", "Bread"]);
  expect(await titles(admin, { type: "offer" })).toEqual(["Bread"]);
  expect(await titles(admin, { category: "transport" })).toEqual(["A lift"]);
});

test("search ignores case and accents, needs every word, and takes wildcards literally", async () => {
  await publish(baker, { title: "Crème brûlée", content: "100% cream" });
  await publish(tutor, { title: "Creme caramel" });
  expect(await titles(admin, { query: "CRÉME" })).toHaveLength(2);
  expect(await titles(admin, { query: "brulee baker" })).toEqual(["Crème brûlée"]);
  expect(await titles(admin, { query: "%" })).toEqual(["Crème brûlée"]);
  expect(await titles(admin, { query: "_" })).toEqual([]);
  expect(await titles(admin, { query: "\\" })).toEqual([]);
});

test("an ended or closed post leaves the board, and stays in its author's own list", async () => {
  const ended = await publish(baker, { title: "Ended", endsOn: "9999-01-01" });
  const closed = await publish(baker, { title: "Closed" });
  await baker.api.board.close.mutate({ id: closed.id, closed: true });
  expect(await titles(tutor)).toEqual(["Ended"]);

  await server.db.post.update({ where: { id: ended.id }, data: { endsOn: "2020-01-01" } });
  expect(await titles(tutor, { authorId: baker.member.id })).toEqual([]);
  expect(await titles(baker, { authorId: baker.member.id })).toEqual(["Closed", "Ended"]);
});

test("a post that is put back loses a last day that has passed, and keeps one that has not", async () => {
  const ended = await publish(baker, { title: "Ended" });
  const current = await publish(baker, { title: "Current", endsOn: "9999-01-01" });
  await server.db.post.update({ where: { id: ended.id }, data: { endsOn: "2020-01-01" } });
  for (const { id } of [ended, current]) {
    await baker.api.board.close.mutate({ id, closed: true });
    await baker.api.board.close.mutate({ id, closed: false });
  }
  expect((await tutor.api.board.list.query({})).posts).toMatchObject([
    { title: "Current", endsOn: "9999-01-01" },
    { title: "Ended", endsOn: null },
  ]);
});

test("the last day is judged in the community's time zone", async () => {
  // These two zones are 25 hours apart, so their dates always differ.
  const endsOn = new Date().toLocaleDateString("en-CA", { timeZone: "Pacific/Pago_Pago" });
  await server.configure({ timeZone: "Pacific/Pago_Pago" });
  await publish(baker, { endsOn });
  expect(await titles(tutor)).toEqual(["Bread"]);

  await server.configure({ timeZone: "Pacific/Kiritimati" });
  expect(await titles(tutor)).toEqual([]);
  await expect(publish(baker, { endsOn })).rejects.toMatchObject({ code: "end_date_passed" });
});

test.each([
  { title: "  " },
  { title: "x".repeat(limits.postTitleChars + 1) },
  { endsOn: "2999-02-30" },
  { content: "a\0b" },
])("bad input %# is refused as such", async (changes) => {
  await expect(publish(baker, changes)).rejects.toMatchObject({ code: "invalid_input" });
});

test("sending a post twice makes one, and its id serves for nothing else", async () => {
  const post = await publish(baker);
  await publish(baker, post);
  await expect(publish(baker, { ...post, title: "Other" })).rejects.toMatchObject({ code: "id_reused" });
  await expect(publish(tutor, post)).rejects.toMatchObject({ code: "id_reused" });
  expect(await titles(tutor)).toEqual(["Bread"]);
});

test("a moderator can delete another's post, which is audited, but cannot edit it", async () => {
  const post = await publish(baker);
  await expect(admin.api.board.edit.mutate({ ...post, title: "Other" })).rejects.toMatchObject({ code: "not_found" });
  await admin.api.board.delete.mutate({ id: post.id });
  expect(await titles(tutor)).toEqual([]);
  expect(await server.db.auditEntry.count({ where: { action: "post.moderated", subjectId: baker.member.id } })).toBe(1);
});

test("paging skips nothing when the last post of a page is deleted", async () => {
  for (let index = 0; index <= limits.pageSize; index++) await publish(baker, { title: `Post ${index}` });
  const first = await tutor.api.board.list.query({});
  await baker.api.board.delete.mutate({ id: first.posts.at(-1).id });
  expect(await titles(tutor, { cursor: first.nextCursor })).toEqual(["Post 0"]);
});

test("a deactivated member's posts are hidden", async () => {
  const { id } = await publish(tutor);
  await server.db.member.update({ where: { id: tutor.member.id }, data: { status: "deactivated" } });
  expect(await titles(baker)).toEqual([]);
  await expect(baker.api.board.get.query({ id })).rejects.toMatchObject({ code: "not_found" });
});
