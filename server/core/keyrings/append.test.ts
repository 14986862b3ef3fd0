/** A member who writes their own log entries and envelopes, with none of the client's care. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { openDirect, readHistory } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sealMessage, sendMessage } from "@/client/chat/messages";
import { rotateKeys } from "@/client/vault/rotation";
import { fromBase64, toBase64 } from "@/protocol/bytes";
import { messageBody } from "@/protocol/chat/kinds";
import { ADMINS, fixedCircle, managedCircle, person, team } from "@/protocol/party";
import { createWorld, holder } from "@/testing/keys/world";
import { startTestServer } from "@/testing/server";

let server, gardener, baker, tutor, world;
const own = new Map();

async function refreshOwn(session) {
  const { keyring, secret } = await session.keyrings.own();
  own.set(session, world.keep(keyring, [], secret));
}

beforeAll(async () => {
  server = await startTestServer();
  [gardener, baker, tutor] = [await server.join("Gardener"), await server.join("Baker"), await server.join("Tutor")];
  world = createWorld(gardener.community.id);
  for (const session of [gardener, baker, tutor]) await refreshOwn(session);
});
afterAll(() => server.close());

const partyOf = (session) => person(session.member.id);
const failsWith = (promise, code) => expect(promise).rejects.toMatchObject({ code });

async function changeOf(keyring, position = 0) {
  return { entries: world.entriesOf(keyring).slice(position), grants: await world.grants(keyring, position) };
}
const append = (as, { subject }, change) => as.api.keyrings.append.mutate({ subject, change });

function pairOf(purpose) {
  const holders = [holder(own.get(gardener)), holder(own.get(baker))];
  return world.create(fixedCircle(purpose, partyOf(gardener), partyOf(baker)), holders, { by: own.get(gardener) });
}

async function newGroup() {
  const chat = await createGroup(gardener, { name: "Bakers", parties: [partyOf(baker), partyOf(tutor)] });
  return { chat, keyring: (await gardener.keyrings.readers(chat.subject)).keyring };
}

test("the grants must cover exactly the log's holders", async () => {
  const circle = await pairOf("grants");
  const { entries, grants } = await changeOf(circle);
  const extra = { ...grants[0], party: partyOf(tutor), holderGenerationId: own.get(tutor).id };
  for (const wrong of [[grants[0]], [...grants, extra], [grants[0], extra], [grants[0], grants[0]]]) {
    await failsWith(append(gardener, circle, { entries, grants: wrong }), "verification_failed");
  }
  expect(await server.db.keyring.count({ where: { subject: circle.subject } })).toBe(0);
  await append(gardener, circle, { entries, grants });
});

test("only its signer can submit a change, and only onto the current head", async () => {
  const circle = await pairOf("race");
  await failsWith(append(baker, circle, await changeOf(circle)), "keyring_moved");
  await append(gardener, circle, await changeOf(circle));
  await failsWith(append(gardener, circle, await changeOf(await pairOf("race"))), "keyring_moved");

  const rotations = [];
  for (const as of [gardener, baker])
    rotations.push([as, await changeOf(await world.append(circle, { type: "rotate" }, { by: own.get(as) }), 1)]);
  const outcomes = await Promise.allSettled(rotations.map(([as, change]) => append(as, circle, change)));
  expect(outcomes.map(({ reason }) => reason?.code ?? "stored").sort()).toEqual(["keyring_moved", "stored"]);
});

test("a working circle is not replaced, and a holder who is there is not suspended", async () => {
  const circle = await pairOf("steady");
  await append(gardener, circle, await changeOf(circle));
  const by = own.get(gardener);
  const replacement = await world.create(circle.subject, [holder(by), holder(own.get(baker))], {
    by,
    replaces: circle.id,
  });
  await failsWith(append(gardener, circle, await changeOf(replacement)), "keyring_moved");
  const suspended = await world.append(circle, { type: "suspend", party: partyOf(baker) }, { by });
  await failsWith(
    append(gardener, circle, await changeOf(await world.append(suspended, { type: "rotate" }, { by }), 1)),
    "keyring_moved",
  );
});

test("teams and groups are neither made nor changed behind their feature's back", async () => {
  const by = own.get(gardener);
  for (const subject of [team(crypto.randomUUID()), managedCircle("group", crypto.randomUUID())]) {
    const keyring = await world.create(subject, [holder(by, "manager")], { by });
    await failsWith(append(gardener, keyring, await changeOf(keyring)), "forbidden");
  }
  const admins = await server.db.keyring.findUniqueOrThrow({ where: { liveSubject: ADMINS } });
  const usurped = await world.create(ADMINS, [holder(by, "manager")], { by, replaces: admins.id });
  await failsWith(append(gardener, usurped, await changeOf(usurped)), "keyring_moved");

  const { keyring } = await newGroup();
  const promoted = await world.append(keyring, { type: "role", party: partyOf(tutor), role: "manager" }, { by });
  await failsWith(append(gardener, keyring, await changeOf(promoted, 1)), "forbidden");
});

test("whoever removes a holder must rotate in the same change", async () => {
  const { chat, keyring } = await newGroup();
  const removed = await world.append(keyring, { type: "remove", party: partyOf(tutor) }, { by: own.get(gardener) });
  await failsWith(
    gardener.api.groups.change.mutate({ conversationId: chat.id, change: await changeOf(removed, 1) }),
    "verification_failed",
  );
});

test("an envelope is refused once a holder has left or rotated, and for keys that have moved on", async () => {
  const { chat } = await newGroup();
  const early = await sealMessage(baker, chat, { text: "Hello" });
  await changeGroup(tutor, chat, [{ type: "remove", party: partyOf(tutor) }]);
  await failsWith(baker.api.chat.send.mutate(early), "stale_generation");

  const circle = await pairOf("moved");
  const change = await changeOf(circle);
  await sendMessage(gardener, chat, { text: "Hello" });
  const later = await sealMessage(gardener, chat, { text: "Hello again" });
  await rotateKeys(baker);
  await refreshOwn(baker);
  await failsWith(gardener.api.chat.send.mutate(later), "stale_generation");
  await failsWith(append(gardener, circle, change), "keyring_moved");
});

test("an envelope is refused for its shape, size, author, signature, record or revision", async () => {
  const chat = await openDirect(gardener, partyOf(baker));
  await sendMessage(gardener, chat, { text: "Hello" });
  const good = await sealMessage(gardener, chat, { text: "Hello" });
  const send = (changes, as = gardener) => as.api.chat.send.mutate({ ...good, ...changes });
  const bytes = fromBase64(good.body);
  const record = { id: good.id, facts: { conversation: chat.subject, replyToId: null } };
  const oversized = { ...messageBody, content: { safeParse: (data) => ({ success: true, data }) }, maxBytes: Infinity };

  await failsWith(send({ body: toBase64(bytes.slice(0, 100)) }), "malformed");
  await failsWith(
    send({ body: await gardener.sealing.seal(oversized, record, { text: "x".repeat(messageBody.maxBytes + 64) }) }),
    "too_large",
  );
  await failsWith(send({}, baker), "stale_generation");
  await failsWith(send({ body: toBase64(bytes.with(-1, bytes.at(-1) ^ 1)) }), "verification_failed");
  await failsWith(send({ id: crypto.randomUUID() }), "verification_failed");
  await failsWith(
    send({ body: await gardener.sealing.seal(messageBody, record, { text: "x" }, { revision: 1 }) }),
    "revision_conflict",
  );
  await failsWith(
    send({ body: await gardener.sealing.seal(messageBody, record, { text: "x" }, { later: true }) }),
    "verification_failed",
  );
  await failsWith(
    send({ body: await gardener.sealing.seal(messageBody, record, { text: "x" }, { plainConfirmed: true }) }),
    "encryption_required",
  );
  await send({});
});

test("the database refuses to alter or prune logs and grants", async () => {
  await expect(server.db.keyringEntry.deleteMany()).rejects.toThrow("append-only");
  await expect(server.db.grant.updateMany({ data: { party: partyOf(tutor) } })).rejects.toThrow("append-only");
});

test("a holder who rotates with useless grants can be removed, and others added afterwards", async () => {
  const chat = await createGroup(gardener, { name: "Bakers", parties: [partyOf(baker)] });
  await Promise.all([gardener, baker].map(refreshOwn));
  const { keyring } = await gardener.keyrings.readers(chat.subject);
  const { entries, grants } = await changeOf(
    await world.append(keyring, { type: "rotate" }, { by: own.get(baker) }),
    1,
  );
  const useless = grants.map((grant, index) => ({ ...grant, wrapped: grants[1 - index].wrapped }));
  await append(baker, chat, { entries, grants: useless });

  await changeGroup(gardener, chat, [{ type: "remove", party: partyOf(baker) }]);
  await changeGroup(gardener, chat, [{ type: "add", holders: [{ party: partyOf(tutor), role: "holder" }] }]);
  await sendMessage(gardener, chat, { text: "Welcome" });
  const { entries: read } = await readHistory(tutor, chat.id);
  expect(read.at(-1).opened.content.text).toBe("Welcome");
});
