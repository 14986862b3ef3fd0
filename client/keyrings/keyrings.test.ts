import { afterAll, beforeAll, expect, test } from "vitest";
import { MODERATORS, person } from "@/protocol/party";
import { createInvitation } from "@/server/core/auth/invitations";
import { issueResetLink } from "@/server/core/auth/reset-links";
import { lyingServer } from "@/testing/keys/lying-server";
import { testPassword } from "@/testing/members";
import { startTestServer } from "@/testing/server";
import { resetWithNothing } from "../auth/recovery";
import { tokenIn } from "../auth/sign-up";
import { createPrivatePost, loadPrivatePost } from "../board/private-posts";
import { openDirect, readHistory } from "../chat/conversations";
import { changeGroup, createGroup } from "../chat/groups";
import { sendMessage } from "../chat/messages";
import { rotateKeys } from "../vault/rotation";

let server;
let count = 0;
const resetSessions = [];

beforeAll(async () => {
  server = await startTestServer();
});
afterAll(() => {
  for (const session of resetSessions) session.close();
  return server.close();
});

const partyOf = (session) => person(session.member.id);
const join = (role) => server.join(`${role} ${++count}`);
const failsWith = (promise, code) => expect(promise).rejects.toMatchObject({ code });

async function openedIn(session, chat) {
  return (await readHistory(session, chat.id)).entries.flatMap(({ opened }) => opened ?? []);
}
const read = async (session, chat) =>
  (await openedIn(session, chat)).map((opened) => opened.reason ?? opened.content.text);

async function chatOf(first, second, text = "Before") {
  const chat = await openDirect(first, partyOf(second));
  await sendMessage(first, chat, { text });
  await read(second, chat);
  return chat;
}

async function reset({ member }) {
  const token = tokenIn(await issueResetLink(server.db, server.ctx, member.id));
  const { session } = await resetWithNothing(server.connect(), { token, password: testPassword });
  resetSessions.push(session);
  return session;
}

async function acceptAll({ keyrings }) {
  await keyrings.resets();
  for (const { subject, keyringId } of keyrings.changed()) await keyrings.accept(subject, keyringId);
}

async function invite(name) {
  const id = crypto.randomUUID();
  await server.db.member.create({ data: { id, name, searchName: name, status: "invited" } });
  const [{ url }] = await createInvitation(server.db, server.ctx, [id]);
  return { party: person(id), signUp: () => server.join(name, { invitation: tokenIn(url) }) };
}

test("two who write first at the same moment end up with one keyring", async () => {
  const [gardener, baker] = [await join("Gardener"), await join("Baker")];
  const chat = await openDirect(gardener, partyOf(baker));
  await Promise.all([sendMessage(gardener, chat, { text: "One" }), sendMessage(baker, chat, { text: "Two" })]);
  expect(await server.db.keyring.count({ where: { subject: chat.subject } })).toBe(1);
  expect((await read(baker, chat)).sort()).toEqual(["One", "Two"]);
});

test("after many rotations a new device reads everything from one request, and the verified mark stays", async () => {
  const [gardener, baker] = [await join("Gardener"), await join("Baker")];
  const chat = await chatOf(gardener, baker, "0");
  await gardener.keyrings.setVerified(partyOf(baker), baker.vault.content.keyringId, true);
  for (let round = 1; round <= 6; round++) {
    await rotateKeys(round % 2 ? baker : gardener);
    await sendMessage(gardener, chat, { text: String(round) });
  }
  const watched = lyingServer(server);
  const device = await server.signIn(gardener.member.name, { connection: watched.connection });
  expect(await read(device, chat)).toEqual(["0", "1", "2", "3", "4", "5", "6"]);
  expect(watched.sent.filter(({ path }) => path.includes("keyrings.fetch"))).toEqual([]);
  expect(await device.keyrings.reader(partyOf(baker))).toMatchObject({ verified: true, changed: false });
});

test("a reader with no keys yet sees whom they wait for, can write at once, and reads once a holder is online", async () => {
  const gardener = await join("Gardener");
  const invited = await invite("Newcomer");
  const chat = await openDirect(gardener, invited.party);
  await sendMessage(gardener, chat, { text: "Welcome" });
  const group = await createGroup(gardener, { name: "Street", parties: [invited.party], rules: { history: false } });
  await sendMessage(gardener, group, { text: "Hello all" });
  gardener.close();

  const newcomer = await invited.signUp();
  expect(await openedIn(newcomer, chat)).toMatchObject([{ reason: "waiting", waitingFor: [partyOf(gardener)] }]);
  await sendMessage(newcomer, chat, { text: "Thank you" });
  await failsWith(sendMessage(newcomer, group, { text: "Hello" }), "waiting_for_access");

  const back = await server.signIn(gardener.member.name);
  await expect.poll(() => read(newcomer, chat)).toEqual(["Welcome", "Thank you"]);
  await expect.poll(() => read(newcomer, group)).toEqual(["Hello all"]);
  expect(await read(back, chat)).toEqual(["Welcome", "Thank you"]);
});

test("after a reset the member writes at once; the other side confirms, and may give back the history", async () => {
  const [gardener, before] = [await join("Gardener"), await join("Baker")];
  const chat = await chatOf(gardener, before);
  await gardener.keyrings.setVerified(partyOf(before), before.vault.content.keyringId, true);
  const baker = await reset(before);
  await sendMessage(baker, chat, { text: "New keys" });
  expect(await read(baker, chat)).toEqual(["lost", "New keys"]);

  expect((await openedIn(gardener, chat)).map(({ unconfirmed }) => unconfirmed)).toEqual([false, true]);
  await failsWith(sendMessage(gardener, chat, { text: "After" }), "keys_changed");
  await failsWith(gardener.keyrings.giveBackHistory(partyOf(baker)), "keys_changed");
  await acceptAll(gardener);
  await sendMessage(gardener, chat, { text: "After" });
  expect(await gardener.keyrings.reader(partyOf(baker))).toMatchObject({ verified: false, changed: false });
  expect(await read(baker, chat)).toEqual(["lost", "New keys", "After"]);

  expect(await gardener.keyrings.hasLostHistory(partyOf(baker))).toBe(true);
  await gardener.keyrings.giveBackHistory(partyOf(baker));
  expect(await read(baker, chat)).toEqual(["Before", "New keys", "After"]);
  expect(await gardener.keyrings.hasLostHistory(partyOf(baker))).toBe(false);
});

test("accepting new keys vouches for none that lay between them and the old ones", async () => {
  const [gardener, first] = [await join("Gardener"), await join("Baker")];
  const chat = await chatOf(gardener, first);
  const second = await reset(first);
  await sendMessage(second, chat, { text: "In between" });
  await sendMessage(await reset(second), chat, { text: "New keys" });
  gardener.keyrings.refresh();
  await read(gardener, chat);
  await acceptAll(gardener);
  expect((await openedIn(gardener, chat)).map(({ unconfirmed }) => unconfirmed)).toEqual([false, true, false]);
});

test("when both sides reset, writing resumes", async () => {
  const pair = [await join("Gardener"), await join("Baker")];
  const chat = await chatOf(...pair);
  const [gardener, baker] = [await reset(pair[0]), await reset(pair[1])];
  await Promise.all([sendMessage(gardener, chat, { text: "After" }), sendMessage(baker, chat, { text: "After" })]);
  expect(await read(baker, chat)).toEqual(["lost", "After", "After"]);
});

test("a group carries on without a holder who was reset, until a manager lets them back in", async () => {
  const [gardener, before, tutor] = [await join("Gardener"), await join("Baker"), await join("Tutor")];
  const group = await createGroup(gardener, { name: "Street", parties: [partyOf(before), partyOf(tutor)] });
  const baker = await reset(before);
  await sendMessage(tutor, group, { text: "Meanwhile" });
  expect(await read(baker, group)).toEqual(["waiting"]);

  await acceptAll(tutor);
  await failsWith(tutor.keyrings.readmit(partyOf(baker), [group.subject]), "forbidden");
  expect(await gardener.keyrings.resets()).toEqual([{ party: partyOf(baker), lockedOutOf: [group.subject] }]);
  await acceptAll(gardener);
  await gardener.keyrings.readmit(partyOf(baker), [group.subject]);
  await sendMessage(baker, group, { text: "Back" });
  expect(await read(baker, group)).toEqual(["Meanwhile", "Back"]);
});

test("a group whose only manager was reset is replaced, and the others confirm that", async () => {
  const [before, baker] = [await join("Gardener"), await join("Baker")];
  const group = await createGroup(before, { name: "Street", parties: [partyOf(baker)] });
  await sendMessage(baker, group, { text: "Before" });
  const gardener = await reset(before);
  await sendMessage(gardener, group, { text: "New keys" });

  await failsWith(sendMessage(baker, group, { text: "After" }), "keys_changed");
  await acceptAll(baker);
  await sendMessage(baker, group, { text: "After" });
  expect(await read(baker, group)).toEqual(["Before", "New keys", "After"]);
  expect(await read(gardener, group)).toEqual(["lost", "New keys", "After"]);
});

test("someone removed reads their own history on a new device, and is told nothing of the roster since", async () => {
  const [gardener, baker, tutor] = [await join("Gardener"), await join("Baker"), await join("Tutor")];
  const group = await createGroup(gardener, { name: "Street", parties: [partyOf(baker)] });
  await sendMessage(baker, group, { text: "Before" });
  await changeGroup(gardener, group, [{ type: "remove", party: partyOf(baker) }]);
  await changeGroup(gardener, group, [{ type: "add", holders: [{ party: partyOf(tutor), role: "holder" }] }]);

  const device = await server.signIn(baker.member.name);
  expect(await read(device, group)).toEqual(["Before"]);
  expect((await device.keyrings.readers(group.subject)).readers.map(({ party }) => party)).toEqual([partyOf(gardener)]);
  await failsWith(sendMessage(device, group, { text: "After" }), "forbidden");
});

test("a sole admin who was reset gets new staff teams, and members confirm them", async () => {
  const baker = await join("Baker");
  await createPrivatePost(baker, { title: "Before", text: "" });
  const admin = await reset(await server.admin());
  await admin.keyrings.upkeep();

  await failsWith(createPrivatePost(baker, { title: "After", text: "" }), "keys_changed");
  expect(baker.keyrings.changed().map(({ subject }) => subject)).toContain(MODERATORS);
  await acceptAll(baker);
  const { id } = await createPrivatePost(baker, { title: "After", text: "" });
  expect((await loadPrivatePost(admin, id)).body.content.title).toBe("After");
});
