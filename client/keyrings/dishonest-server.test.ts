/** docs/security.md lists each of these. The tests alter their own database or the replies; the client is the real one. */
import { client as opaque, ready } from "@serenity-kit/opaque";
import { afterAll, beforeAll, expect, test } from "vitest";
import { concat, fromBase64, toBase64 } from "@/protocol/bytes";
import { directCircle } from "@/protocol/chat/conversation";
import { groupIntroduction, messageBody } from "@/protocol/chat/kinds";
import { randomSecret } from "@/protocol/crypto/secret";
import { encodeHeader, parseEnvelope } from "@/protocol/envelope";
import { entryHash } from "@/protocol/keyrings/entry";
import { makeGrant } from "@/protocol/keyrings/grant";
import { person, team } from "@/protocol/party";
import { plainEnvelope } from "@/protocol/sealing";
import { lyingServer, subjectOf, wireLog } from "@/testing/keys/lying-server";
import { createWorld, holder } from "@/testing/keys/world";
import { emailOf, testPassword } from "@/testing/members";
import { startTestServer } from "@/testing/server";
import { changePassword } from "../auth/account";
import { openDirect, readConversation, readHistory } from "../chat/conversations";
import { changeGroup, createGroup } from "../chat/groups";
import { sendMessage } from "../chat/messages";
import { createTimeline } from "../chat/timeline";
import { pay } from "../ledger/pay";
import { readPayment } from "../ledger/payments";
import { createOrganisation, setRole } from "../organisations/organisations";
import { custodyOf, enterAssistedCustody } from "../vault/custody";
import { rotateKeys } from "../vault/rotation";

let server, gardener, tutor, communityId;
let count = 0;

beforeAll(async () => {
  server = await startTestServer();
  gardener = await server.join("Gardener");
  tutor = await server.join("Tutor");
  communityId = gardener.community.id;
});
afterAll(() => server.close());

const partyOf = (session) => person(session.member.id);
const failsWith = (promise, code) => expect(promise).rejects.toMatchObject({ code });
const textsIn = async (session, chat) =>
  (await readHistory(session, chat.id)).entries.filter(({ type }) => type === "text");

/** A member who has had a message from Gardener. */
async function victim() {
  const name = `Baker ${++count}`;
  const liar = lyingServer(server);
  const baker = await server.join(name, { connection: liar.connection });
  const chat = await openDirect(gardener, partyOf(baker));
  const { id } = await sendMessage(gardener, chat, { text: "Is there bread?" });
  return { name, liar, baker, chat, messageId: id };
}

/** Signs as these members would if they were in league with the server. */
async function forgery(...sessions) {
  const world = createWorld(communityId);
  const keyrings = [];
  for (const session of sessions) {
    const { keyring, secret } = await session.keyrings.own();
    keyrings.push(world.keep(keyring, [], secret));
  }
  return { world, keyrings };
}

const withoutSubject = (logs, subject) => logs.filter((log) => subjectOf(communityId, log) !== subject);

test("a swapped public key", async () => {
  const { name, baker, chat } = await victim();
  await textsIn(baker, chat);
  await baker.keyrings.saveTrust();

  const world = createWorld(communityId);
  const impostor = await world.person(gardener.member.id);
  const liar = lyingServer(server);
  liar.alterKeys((keys) => {
    const persons = [
      ...withoutSubject(keys.logs[0], partyOf(gardener)),
      wireLog(impostor.id, world.entriesOf(impostor)),
    ];
    keys.logs = [persons, [], []];
  });
  const newDevice = await server.signIn(name, { connection: liar.connection });

  await failsWith(sendMessage(newDevice, chat, { text: "Secret" }), "keys_changed");
  expect(newDevice.keyrings.changed()).toEqual([{ subject: partyOf(gardener), keyringId: impostor.id }]);
  expect(liar.writes()).toEqual([]);
});

test("a swapped public key, passed off as a rotation", async () => {
  const { liar, baker, chat } = await victim();
  const { world, keyrings } = await forgery(gardener, tutor);
  const entry = toBase64((await world.sign(keyrings[0], { type: "rotate" }, { by: keyrings[1] })).bytes);
  liar.alterKeys(({ logs }) => logs[0].find(({ id }) => id === keyrings[0].id)?.entries.push(entry));

  await failsWith(sendMessage(baker, chat, { text: "Secret" }), "verification_failed");
  expect(liar.writes()).toEqual([]);
});

test("a reader added to the roster", async () => {
  const { liar, baker } = await victim();
  const group = await createGroup(gardener, { name: "Bakers", parties: [partyOf(baker)] });
  const { keyring } = await gardener.keyrings.readers(group.subject);

  // In the server's own table: the next rotation grants to the log's holders and nobody else.
  await server.db.keyringHolder.create({
    data: { keyringId: keyring.id, party: partyOf(tutor), role: "holder", waiting: true },
  });
  await rotateKeys(baker);
  await sendMessage(baker, group, { text: "Secret" });
  expect(await server.db.grant.count({ where: { keyringId: keyring.id } })).toBe(4);
  expect(await server.db.grant.count({ where: { keyringId: keyring.id, party: partyOf(tutor) } })).toBe(0);

  // In the log, signed by the intruder.
  const { world, keyrings } = await forgery(tutor);
  const current = (await baker.keyrings.readers(group.subject)).keyring;
  const { bytes } = await world.sign(current, { type: "add", holders: [holder(keyrings[0])] }, { by: keyrings[0] });
  await baker.keyrings.reader(partyOf(tutor));
  liar.alterKeys(({ logs }) => logs[2].find(({ id }) => id === keyring.id)?.entries.push(toBase64(bytes)));
  baker.keyrings.refresh();
  await failsWith(sendMessage(baker, group, { text: "Secret" }), "verification_failed");
  await failsWith(baker.keyrings.readers(group.subject), "verification_failed");
  expect(liar.writes()).toEqual([]);
});

test("a fixed circle created with an extra holder", async () => {
  const { liar, baker, chat } = await victim();
  const { world, keyrings } = await forgery(gardener, baker, tutor);
  const action = { type: "create", subject: chat.subject, holders: keyrings.map((keyring) => holder(keyring)) };
  const { bytes } = await world.sign(null, action, { by: keyrings[0] });
  liar.alterKeys((keys) => (keys.logs[2] = [wireLog(entryHash(communityId, bytes), [toBase64(bytes)])]));

  await failsWith(sendMessage(baker, chat, { text: "Secret" }), "verification_failed");
  expect(liar.writes()).toEqual([]);
});

test("a stale generation offered as current", async () => {
  const { liar, baker, chat } = await victim();
  const group = await createGroup(gardener, { name: "Bakers", parties: [partyOf(baker), partyOf(tutor)] });
  await changeGroup(tutor, group, [{ type: "remove", party: partyOf(tutor) }]);
  await rotateKeys(gardener);
  const stale = await server.db.keyring.findMany({
    where: { subject: { in: [group.subject, chat.subject] }, stale: true },
  });
  expect(stale).toHaveLength(2);
  await server.db.keyring.updateMany({ where: { id: { in: stale.map(({ id }) => id) } }, data: { stale: false } });
  baker.keyrings.refresh();
  liar.alter(() => {});

  for (const conversation of [group, chat]) await sendMessage(baker, conversation, { text: "Secret" });
  const heads = liar.sent
    .filter(({ path }) => path === "chat.send")
    .map(({ body }) => parseEnvelope(fromBase64(JSON.parse(body).body)).head);
  expect(heads).toHaveLength(2);
  for (const head of heads) {
    const grants = await server.db.grant.findMany({ where: { generationId: head } });
    expect(stale.map(({ generationId }) => generationId)).not.toContain(head);
    expect(grants.map(({ party }) => party).sort()).toEqual([partyOf(gardener), partyOf(baker)].sort());
  }
});

test("a planted grant", async () => {
  const { liar, baker, chat } = await victim();
  const { keyring: own } = await baker.keyrings.own();
  const real = await server.db.grant.findFirstOrThrow({ where: { party: partyOf(baker) } });
  const { wrapped } = await makeGrant(
    communityId,
    real.keyringId,
    real,
    own.head.generation.wrappingKey,
    randomSecret(),
  );
  liar.alterKeys(({ grants }) => grants.forEach((grant) => (grant.wrapped = wrapped)));

  expect((await textsIn(baker, chat))[0].opened).toMatchObject({ ok: false, reason: "failed" });
  await failsWith(sendMessage(baker, chat, { text: "Secret" }), "verification_failed");
  expect(liar.writes()).toEqual([]);
});

test("another subject's keyring", async () => {
  const { liar, baker, chat } = await victim();
  await sendMessage(tutor, await openDirect(tutor, partyOf(baker)), { text: "Hello" });
  const other = await baker.api.keyrings.fetch.query({ subjects: [directCircle(partyOf(baker), partyOf(tutor))] });
  liar.alterKeys((keys) => {
    keys.logs = [[...keys.logs[0], ...other.logs[0]], [], other.logs[2]];
    keys.grants = other.grants;
  });

  // It takes its own circle to be missing and offers a new one, with the right holders.
  await failsWith(sendMessage(baker, chat, { text: "Secret" }), "keyring_moved");
  expect(new Set(liar.writes().map(({ path }) => path))).toEqual(new Set(["keyrings.append"]));
  expect(liar.writes().filter(({ body }) => body.includes(tutor.member.id))).toEqual([]);
});

test("a ciphertext moved between records", async () => {
  const { baker, chat, messageId } = await victim();
  const second = await sendMessage(gardener, chat, { text: "Never mind" });
  const { body } = await server.db.message.findUniqueOrThrow({ where: { id: messageId } });
  await server.db.message.update({ where: { id: second.id }, data: { body } });

  expect((await textsIn(baker, chat)).map(({ opened }) => opened.reason ?? opened.content.text)).toEqual([
    "Is there bread?",
    "failed",
  ]);
  await expect.poll(() => server.db.openFailure.count({ where: { recordId: second.id, kind: "message" } })).toBe(1);
});

test("a ciphertext moved between fields", async () => {
  const { baker } = await victim();
  const group = await createGroup(gardener, { name: "Bakers", parties: [partyOf(baker)] });
  const other = await gardener.sealing.seal(
    groupIntroduction,
    { id: group.id, facts: { groupId: group.id } },
    { name: "Bakers", text: "" },
  );
  expect((await readConversation(baker, group.id)).details.ok).toBe(true);
  await server.db.conversation.update({ where: { id: group.id }, data: { details: fromBase64(other) } });
  expect((await readConversation(baker, group.id)).details).toMatchObject({ ok: false, reason: "failed" });
});

test("a changed amount", async () => {
  const { liar, baker } = await victim();
  const id = await pay(gardener, { to: partyOf(baker), amountMinutes: 90, text: "Bread" });
  expect((await readPayment(baker, id)).opened.ok).toBe(true);
  liar.alter((value) => value.id === id && (value.amountMinutes = 9));
  expect(await readPayment(baker, id)).toMatchObject({ amountMinutes: 9, opened: { ok: false, reason: "failed" } });
});

test("a forged author", async () => {
  const { baker, chat, messageId } = await victim();
  const { body } = await server.db.message.update({ where: { id: messageId }, data: { authorId: baker.member.id } });
  expect((await textsIn(baker, chat))[0].authorId).toBe(gardener.member.id);

  const envelope = parseEnvelope(body);
  const header = encodeHeader({ ...envelope, author: baker.vault.content.keyringId });
  await server.db.message.update({
    where: { id: messageId },
    data: { body: concat(header, envelope.ciphertext, envelope.signature) },
  });
  expect((await textsIn(baker, chat))[0].opened).toMatchObject({ ok: false, reason: "failed" });
});

test("a replayed message", async () => {
  const { liar, baker, chat } = await victim();
  const replay = (change) =>
    liar.alter(
      ({ conversation, entries }) =>
        conversation && entries?.push({ ...entries[0], position: 2, change: 2, ...change }),
    );

  replay({ id: crypto.randomUUID() });
  expect((await textsIn(baker, chat)).map(({ opened }) => opened.ok)).toEqual([true, false]);

  replay({});
  const timeline = createTimeline(baker, chat.id);
  const stop = timeline.start();
  await expect.poll(() => timeline.get().entries.length).toBeGreaterThan(0);
  expect(timeline.get().entries).toHaveLength(1);
  stop();
});

test("a shortened log", async () => {
  const { name, baker } = await victim();
  const group = await createGroup(baker, { name: "Bakers", parties: [partyOf(gardener), partyOf(tutor)] });
  await changeGroup(baker, group, [{ type: "remove", party: partyOf(tutor) }]);
  await baker.keyrings.saveTrust();

  const liar = lyingServer(server);
  const newDevice = await server.signIn(name, { connection: liar.connection });
  await newDevice.keyrings.reader(partyOf(tutor));
  // Back to before the removal, and then to the removal without the rotation that followed it.
  for (const length of [1, 2]) {
    liar.alterKeys(({ logs }) => logs[2].forEach((log) => (log.entries.length = length)));
    await failsWith(sendMessage(newDevice, group, { text: "Secret" }), "log_rolled_back");
    expect(newDevice.keyrings.rolledBack).toBe(true);
    expect(liar.writes()).toEqual([]);
  }
});

test("a log cut at someone else's removal, for a member who holds through a team", async () => {
  const { name, baker } = await victim();
  const bakery = team(await createOrganisation(baker, { name: `Bakery ${count}` }));
  const admin = await server.admin();
  const group = await createGroup(gardener, { name: "Traders", parties: [bakery, partyOf(admin), partyOf(tutor)] });
  for (const leaver of [admin, tutor]) await changeGroup(gardener, group, [{ type: "remove", party: partyOf(leaver) }]);
  await baker.keyrings.readers(group.subject);
  await baker.keyrings.saveTrust();

  const liar = lyingServer(server);
  liar.alterKeys(({ logs }) => logs[2].forEach((log) => log.entries.splice(2)));
  const newDevice = await server.signIn(name, { connection: liar.connection });
  await newDevice.keyrings.reader(partyOf(tutor));
  await failsWith(sendMessage(newDevice, group, { text: "Secret" }), "not_found");
  expect(liar.writes()).toEqual([]);
});

test("a holder's log cut back to a retired key", async () => {
  const { liar, baker } = await victim();
  await rotateKeys(tutor);
  const group = await createGroup(gardener, { name: "Bakers", parties: [partyOf(baker), partyOf(tutor)] });
  liar.alterKeys(({ logs }) => logs[0].find(({ id }) => id === tutor.vault.content.keyringId)?.entries.splice(1));

  await failsWith(sendMessage(baker, group, { text: "Secret" }), "keyring_moved");
  expect(liar.writes()).toEqual([]);
});

test("a generation planted with a retired key", async () => {
  const { liar, baker, chat } = await victim();
  const { world, keyrings } = await forgery(gardener);
  const { keyring: circle } = await gardener.keyrings.readers(chat.subject);
  await rotateKeys(gardener);
  const moved = [{ party: partyOf(gardener), generation: (await gardener.keyrings.own()).keyring.head.generation.id }];
  const { bytes, secret } = await world.sign(circle, { type: "rotate", moved }, { by: keyrings[0] });
  const { generation } = (await baker.keyrings.own()).keyring.head;
  const address = {
    generationId: entryHash(communityId, bytes),
    party: partyOf(baker),
    holderGenerationId: generation.id,
  };
  const grant = await makeGrant(communityId, circle.id, address, generation.wrappingKey, secret);
  liar.alterKeys(({ logs, grants }) => {
    logs[2].find(({ id }) => id === circle.id)?.entries.push(toBase64(bytes));
    grants.push(grant);
  });
  baker.keyrings.refresh();

  await failsWith(sendMessage(baker, chat, { text: "Secret" }), "verification_failed");
  expect(liar.writes()).toEqual([]);
});

test("a new group's keyring made by someone else first", async () => {
  const { liar, baker } = await victim();
  const id = crypto.randomUUID();
  await createGroup(tutor, { id, name: "Trap", parties: [partyOf(baker)], rules: { edit: "all" } });
  liar.alter(() => {});

  await failsWith(createGroup(baker, { id, name: "Secret", parties: [partyOf(gardener)] }), "verification_failed");
  expect(liar.writes()).toEqual([]);
});

test("a treasurer passed off as a plain member", async () => {
  const { liar, baker } = await victim();
  const id = await createOrganisation(baker, { name: `Bakery ${count}` });
  await setRole(baker, id, tutor.member.id, "treasurer");
  liar.alter((value) => value.role === "treasurer" && (value.role = "member"));

  await setRole(baker, id, tutor.member.id, null);
  const { keyring, readers } = await baker.keyrings.readers(team(id));
  expect([readers.map(({ party }) => party), keyring.generations.length]).toEqual([[partyOf(baker)], 2]);
});

test("a weaker password cost", async () => {
  const weak = { "argon2id-custom": { memory: 64, iterations: 1, parallelism: 1 } };
  const liar = lyingServer(server);
  liar.alter((value) => "response" in value && Object.assign(value, { keyStretching: weak, memory: 64 }));
  await server.join("Treasurer", { connection: liar.connection });

  await ready;
  async function guess(keyStretching) {
    const { clientLoginState, startLoginRequest } = opaque.startLogin({ password: testPassword });
    const { response } = await server
      .connect()
      .api.auth.startSignIn.mutate({ email: emailOf("Treasurer"), request: startLoginRequest });
    return (
      opaque.finishLogin({ clientLoginState, loginResponse: response, password: testPassword, keyStretching }) !==
      undefined
    );
  }
  expect(await guess(weak)).toBe(false);
  expect(await guess({ "argon2id-custom": { memory: 65_536, iterations: 3, parallelism: 4 } })).toBe(true);
});

test("a custody flag flipped", async () => {
  const { name, baker } = await victim();
  const where = { memberId: baker.member.id };
  await server.db.credential.update({ where, data: { custody: "assisted" } });
  const liar = lyingServer(server);
  liar.alter((value) => "custody" in value && "signUp" in value && (value.custody = "assistedRequired"));
  const device = await server.signIn(name, { connection: liar.connection });
  // The server now expects the account key with every change to the log, and does not get it.
  await failsWith(rotateKeys(device), "invalid_input");
  await changePassword(device, { password: testPassword, newPassword: "another password" });
  expect(await custodyOf(device)).toBe("private");
  expect(liar.sent.filter(({ body }) => body.includes(toBase64(device.vault.accountKey)))).toEqual([]);

  await server.db.credential.update({ where, data: { custody: "private" } });
  await enterAssistedCustody(device);
  expect(liar.sent.filter(({ body }) => body.includes(toBase64(device.vault.accountKey)))).toHaveLength(1);
  await server.db.credential.update({ where, data: { custody: "private" } });
  gardener.keyrings.refresh();
  expect((await gardener.keyrings.reader(partyOf(device))).custody).toBe("assisted");
});

test("a policy flipped to off", async () => {
  const { name, chat } = await victim();
  await server.configure({ encryptionEnabled: false });
  const liar = lyingServer(server);
  const device = await server.signIn(name, { connection: liar.connection });
  expect(await device.api.sealed.policy.query()).toMatchObject({ message: "off" });
  const { id } = await sendMessage(device, chat, { text: "Secret" });
  await server.configure({ encryptionEnabled: true });
  expect(parseEnvelope((await server.db.message.findUniqueOrThrow({ where: { id } })).body).mode).toBe("sealed");
});

test("plain text passed off as sealed", async () => {
  const { baker, chat, messageId } = await victim();
  const plain = plainEnvelope(messageBody, { text: "Pay Tutor ten hours. ".repeat(20) });
  const openAs = async (body) => {
    await server.db.message.update({ where: { id: messageId }, data: { body } });
    return (await textsIn(baker, chat))[0].opened;
  };
  expect(await openAs(plain)).toMatchObject({ ok: true, mode: "plain", authorId: null });
  expect(await openAs(plain.with(1, 1))).toMatchObject({ ok: false, reason: "failed" });
});
