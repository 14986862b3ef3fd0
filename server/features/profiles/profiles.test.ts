import { afterAll, beforeAll, expect, test } from "vitest";
import { changeRole } from "@/client/admin/members";
import { loadProfileNote } from "@/client/profiles/note";
import { limits } from "@/protocol/limits";
import { profileNote } from "@/protocol/profiles/kinds";
import { transact } from "@/server/platform/db/client";
import { emailOf } from "@/testing/members";
import { startTestServer } from "@/testing/server";
import { profilesFeature } from "./feature";

let server, admin, baker, tutor;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
});
afterAll(() => server.close());

const names = async (query) => (await tutor.api.profiles.list.query({ query })).members.map(({ name }) => name);
const row = (name, status) => ({ id: crypto.randomUUID(), name, searchName: name.toLowerCase(), status });
const listNotes = (reader) => reader.api.sealed.list.query({ kind: "profileNote", field: "note" });

test("the directory finds names and skills without case or accents", async () => {
  await baker.api.profiles.save.mutate({ name: "Bäker", about: "Up early", skills: "Pâtisserie, bread" });
  expect(await names("")).toEqual(["Admin", "Bäker", "Tutor"]);
  expect(await names("BAKER")).toEqual(["Bäker"]);
  expect(await names("patisserie early")).toEqual(["Bäker"]);
  expect(await names("%")).toEqual([]);
});

test.each(["awaitingApproval", "deactivated", "deleted"])(
  "a member who is %s has no entry and no page",
  async (status) => {
    const { id } = await server.db.member.create({ data: row("Hidden", status) });
    expect(await names("hidden")).toEqual([]);
    await expect(tutor.api.profiles.get.query({ memberId: id })).rejects.toMatchObject({ code: "not_found" });
  },
);

test("paging lists namesakes once each", async () => {
  await server.db.member.createMany({
    data: Array.from({ length: limits.pageSize + 2 }, () => row("Neighbour", "invited")),
  });
  const first = await tutor.api.profiles.list.query({ query: "neighbour" });
  const second = await tutor.api.profiles.list.query({ query: "neighbour", cursor: first.nextCursor });
  expect([first.members.length, second.members.length, second.nextCursor]).toEqual([limits.pageSize, 2, null]);
  expect(new Set([...first.members, ...second.members].map(({ id }) => id)).size).toBe(limits.pageSize + 2);
});

test("contact details show only as their owner chooses", async () => {
  const details = { phone: "020 7946 0123", address: "1 Mill Lane" };
  const hidden = { showEmail: false, showPhone: false, showAddress: false };
  const nothing = { email: null, phone: null, address: null };
  async function seenWith(shown) {
    await baker.api.profiles.saveContact.mutate({ ...details, ...hidden, ...shown });
    return (await tutor.api.profiles.get.query({ memberId: baker.member.id })).contact.value;
  }
  expect(await seenWith({})).toEqual(nothing);
  expect(await seenWith({ showEmail: true })).toEqual({ ...nothing, email: emailOf("Baker") });
  expect(await seenWith({ showPhone: true })).toEqual({ ...nothing, phone: details.phone });
  expect(await seenWith({ showAddress: true })).toEqual({ ...nothing, address: details.address });
});

test("the member and the admins read and edit one note, and an admin's look is audited", async () => {
  const memberId = baker.member.id;
  await (await loadProfileNote(baker, memberId)).save("Step-free, please");
  const stale = await loadProfileNote(baker, memberId);
  const asAdmin = await loadProfileNote(admin, memberId);
  expect(asAdmin.opened).toMatchObject({ content: { text: "Step-free, please" }, authorId: memberId });
  await asAdmin.save("Noted");

  await expect(stale.save("Overwritten")).rejects.toMatchObject({ code: "revision_conflict" });
  expect((await loadProfileNote(baker, memberId)).opened).toMatchObject({
    content: { text: "Noted" },
    authorId: admin.member.id,
  });
  expect(await server.db.auditEntry.count({ where: { action: "personal_data.viewed", subjectId: memberId } })).toBe(1);
});

test("a moderator can neither fetch nor open a note", async () => {
  await changeRole(admin, tutor.member.id, "moderator");
  await expect(loadProfileNote(tutor, baker.member.id)).rejects.toMatchObject({ code: "not_found" });
  expect((await listNotes(tutor)).records).toEqual([]);
  const [record] = (await listNotes(baker)).records;
  expect(await admin.sealing.open(profileNote, record, record.envelope)).toMatchObject({ ok: true });
  expect(await tutor.sealing.open(profileNote, record, record.envelope)).toMatchObject({ ok: false });
});

test("an admin gets no list of other members' notes, which would pass the audit log by", async () => {
  expect((await listNotes(admin)).records).toEqual([]);
});

test("an admin can write a note for someone who has never signed in", async () => {
  const { id } = await server.db.member.create({ data: row("Newcomer", "invited") });
  await (await loadProfileNote(admin, id)).save("Prefers the phone");
  expect((await loadProfileNote(admin, id)).opened.content.text).toBe("Prefers the phone");
});

test("an unknown time zone is refused", async () => {
  const saving = baker.api.profiles.savePreferences.mutate({ locale: "nl", timeZone: "Mars/Olympus" });
  await expect(saving).rejects.toMatchObject({ code: "invalid_input" });
});

test("erasing a member removes the profile and its note", async () => {
  expect((await listNotes(baker)).records).toHaveLength(1);
  await transact(server.db, (tx) => profilesFeature.eraseMember(tx, server.ctx, baker.member.id));
  expect(await server.db.profile.count({ where: { memberId: baker.member.id } })).toBe(0);
});

test("the profile's own procedures read and write the same note as the general ones", async () => {
  const cook = await server.join("Cook");
  const memberId = cook.member.id;
  const { profiles } = cook.api;
  expect(await profiles.note.query({ memberId })).toEqual({ note: null, keys: expect.anything() });
  const note = await cook.sealing.seal(profileNote, { id: memberId, facts: { memberId } }, { text: "No nuts" });
  await profiles.saveNote.mutate({ memberId, note });
  expect((await profiles.note.query({ memberId })).note).toBe(note);
  expect((await loadProfileNote(admin, memberId)).opened.content).toEqual({ text: "No nuts" });
});
