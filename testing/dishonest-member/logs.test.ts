/** A member writes their own log entries, to pry, to spoil keys or to swell logs. docs/security.md lists each test. */
import { ED25519_TORSION_SUBGROUP } from "@noble/curves/ed25519.js";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createPrivatePost } from "@/client/board/private-posts";
import { openDirect } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { replaceKeys } from "@/client/vault/rekey";
import { rotateKeys } from "@/client/vault/rotation";
import { concat, fromBase64, toBase64, utf8 } from "@/protocol/bytes";
import { labelled } from "@/protocol/crypto/hash";
import { sign } from "@/protocol/crypto/signing";
import { parseEntry } from "@/protocol/keyrings/entry";
import { signingKeyOf } from "@/protocol/keyrings/generation";
import { extendLog } from "@/protocol/keyrings/log";
import { managedCircle, MODERATORS } from "@/protocol/party";
import { liveKeyring } from "@/server/core/keyrings/logs";
import { storeChange } from "@/server/core/keyrings/store";
import { transact } from "@/server/platform/db/client";
import { defaultRateLimits } from "@/server/platform/settings/rate-limits";
import { failsWith, partyOf, startStage, textsIn } from "../keys/stage";
import { holder, keysOf } from "../keys/world";
import { testPassword } from "../members";

let server, gardener, tutor, communityId, forgery;

beforeAll(async () => {
  const { count, windowSeconds } = defaultRateLimits.ownKeyring;
  const RATE_LIMITS = `ownKeyring=${count}/${windowSeconds},sharedKeyring=16/3600,allKeyrings=64/3600`;
  ({ server, gardener, tutor, communityId, forgery } = await startStage({ RATE_LIMITS }));
});
afterAll(() => server.close());

/** A new member with a script, and the means to sign whatever they like. */
async function scripted(name, ...acquaintances) {
  const session = await server.join(name);
  const { world } = await forgery(...acquaintances);
  // An applicant can fetch no log, but made this one and could have kept it.
  const keyring = await liveKeyring(server.db, server.services, partyOf(session));
  const own = world.keep(keyring, [], fromBase64(session.vault.content.secrets[keyring.id]));
  const entry = async (keyring, action, via) => (await world.sign(keyring, action, { by: own, via })).bytes;
  const writeOwnLog = (...entries) =>
    session.vault.rewrite(({ content, accountKey }) => ({
      content,
      accountKey,
      send: (write) =>
        session.api.vault.write.mutate({ ...write, change: { entries: entries.map(toBase64), grants: [] } }),
    }));
  const changeOf = async (before, after) => ({
    entries: world.entriesOf(after).slice(before.entries.length),
    grants: await world.grants(after, before.entries.length),
  });
  return { session, world, own, entry, writeOwnLog, changeOf };
}

const keyringOf = async (session, { subject }) => (await session.keyrings.readers(subject)).keyring;

test("asking whether two others have a circle", async () => {
  const { session, own, entry } = await scripted("Snoop");
  const { keyring: moderators } = await session.keyrings.readers(MODERATORS);
  const answer = async (subject, via, replaces = null) => {
    const bytes = await entry(null, { type: "create", subject, replaces, holders: [holder(own, "manager")] }, via);
    const change = { entries: [toBase64(bytes)], grants: [] };
    return (await session.api.keyrings.append.mutate({ subject, change }).catch((error) => error)).code;
  };
  const chat = await openDirect(gardener, partyOf(tutor));
  await sendMessage(gardener, chat, { text: "Hello" });
  await createPrivatePost(gardener, { title: "A concern", text: "" });
  const group = await createGroup(gardener, { name: "Growers", parties: [] });
  const { subject: post } = await server.db.keyring.findFirstOrThrow({
    where: { subject: { endsWith: MODERATORS, startsWith: "fixed:" } },
  });
  const unused = (subject) => subject.replace(/^fixed:\w+/, "fixed:unused");

  for (const [real, imagined] of [
    [chat.subject, unused(chat.subject)],
    [post, unused(post)],
    [group.subject, managedCircle("group", crypto.randomUUID())],
  ]) {
    for (const via of [undefined, moderators]) {
      const answers = [await answer(real, via), await answer(real, via, own.id)];
      expect(answers).toEqual([await answer(imagined, via), await answer(imagined, via, own.id)]);
      expect(answers).not.toContain(undefined);
    }
  }
});

test("asking whether a group has moved on since leaving it", async () => {
  const { session, entry } = await scripted("Leaver");
  const group = await createGroup(gardener, { name: "Growers", parties: [partyOf(session)] });
  await changeGroup(session, group, [{ type: "remove", party: partyOf(session) }]);
  gardener.keyrings.refresh();
  const change = { entries: [toBase64(await entry(await keyringOf(gardener, group), { type: "rotate" }))], grants: [] };
  const ask = () => session.api.keyrings.append.mutate({ subject: group.subject, change });

  await failsWith(ask(), "keyring_moved");
  await sendMessage(gardener, group, { text: "Hello" });
  await failsWith(ask(), "keyring_moved");
});

const withBytes = (key, start, bytes) => {
  const altered = fromBase64(key);
  altered.set(bytes, start);
  return toBase64(altered);
};

test("rotating to an invalid public key", async () => {
  const { own, entry, writeOwnLog } = await scripted("Spoiler");
  const { commitment, wrappingKey, verifyingKey } = own.head.generation;
  const rotateTo = async (keys) =>
    writeOwnLog(await entry(own, { type: "rotate", generation: { commitment, wrappingKey, verifyingKey, ...keys } }));

  for (const keys of [
    { wrappingKey: withBytes(wrappingKey, 0, [255, 255, 255]) },
    { wrappingKey: withBytes(wrappingKey, 1184, new Uint8Array(32)) },
    { verifyingKey: toBase64(new Uint8Array(32).fill(255)) },
    ...ED25519_TORSION_SUBGROUP.map((hex) => ({ verifyingKey: toBase64(Buffer.from(hex, "hex")) })),
  ]) {
    await failsWith(rotateTo(keys), "verification_failed");
  }
  await rotateTo({});
});

test("an invalid key that is stored already", async () => {
  const { session, own, entry } = await scripted("Vandal");
  const group = await createGroup(gardener, { name: "Growers", parties: [partyOf(session), partyOf(tutor)] });
  const { commitment, wrappingKey, verifyingKey } = own.head.generation;
  const generation = { commitment, wrappingKey: withBytes(wrappingKey, 0, [255, 255, 255]), verifyingKey };
  const bytes = await entry(own, { type: "rotate", generation });
  const entries = [{ ...parseEntry(communityId, bytes), bytes }];
  const after = await extendLog(own, entries, () => undefined);
  await transact(server.db, (tx) => storeChange(tx, { before: own, after, entries, signers: [], grants: [] }));
  gardener.keyrings.refresh();

  await expect(sendMessage(gardener, group, { text: "Hello" })).rejects.toMatchObject({
    code: "invalid_keys",
    details: { name: "Vandal" },
  });
  await changeGroup(gardener, group, [{ type: "remove", party: partyOf(session) }]);
  await sendMessage(gardener, group, { text: "Hello" });
  expect((await textsIn(tutor, group)).map(({ opened }) => opened.content.text)).toEqual(["Hello"]);
});

test("letting a waiting reader in with keys that are not theirs", async () => {
  const { session, world, own, changeOf } = await scripted("Doorman");
  await (await server.admin()).api.admin.invite.mutate({ name: "Newcomer" });
  const { id } = await server.db.member.findFirstOrThrow({ where: { name: "Newcomer" } });
  const party = `person:${id}`;
  const group = await createGroup(gardener, { name: "Growers", parties: [partyOf(session), party] });
  world.keep((await gardener.keyrings.own()).keyring);
  const before = await keyringOf(session, group);
  let after = before;
  for (const action of [{ type: "admit", party, keys: keysOf(own) }, { type: "suspend", party }, { type: "rotate" }]) {
    after = await world.append(after, action, { by: own });
  }
  const change = await changeOf(before, after);
  await failsWith(session.api.keyrings.append.mutate({ subject: group.subject, change }), "keyring_moved");
});

test.each(["active", "awaitingApproval"])("entries that change nothing, or are padded (%s)", async (status) => {
  await server.configure({ signUp: status === "active" ? "open" : "approval" });
  const { session, world, own, entry, writeOwnLog } = await scripted(`Padder ${status}`);
  await server.configure({ signUp: "open" });
  expect(session.member.status).toBe(status);
  await failsWith(writeOwnLog(await entry(own, { type: "custody", custody: "private" })), "verification_failed");

  const { body } = parseEntry(communityId, await entry(own, { type: "rotate" }));
  async function written(json) {
    const unsigned = concat(Uint8Array.of(1), utf8(json));
    const key = await signingKeyOf(world.secretOf(own));
    return concat(unsigned, await sign(key, labelled("entry-signature", communityId, unsigned)));
  }
  await failsWith(writeOwnLog(await written(JSON.stringify(body).padEnd(4000))), "too_large");
  await writeOwnLog(await written(JSON.stringify(body).replace(/"([,:])/g, '"$1 ')));
});

test("entries that change nothing in a group", async () => {
  const { session, world, own, changeOf } = await scripted("Fidget", tutor);
  const group = await createGroup(session, { name: "Growers", parties: [partyOf(tutor)] });
  const before = await keyringOf(session, group);
  for (const action of [
    { type: "role", party: partyOf(tutor), role: "holder" },
    { type: "rotate", moved: [{ party: own.subject, generation: own.id }] },
  ]) {
    const change = await changeOf(before, await world.append(before, action, { by: own }));
    await failsWith(session.api.groups.change.mutate({ conversationId: group.id, change }), "verification_failed");
  }
  await changeGroup(session, group, [{ type: "rules", rules: { ...before.head.rules } }]);
  expect(await server.db.keyringEntry.count({ where: { keyringId: before.id } })).toBe(1);
});

/** How often `act` succeeds, and the error that ends it. */
async function untilRefused(act) {
  for (let count = 0; count < 100; count++) {
    const error = await act().then(
      () => null,
      (thrown) => thrown,
    );
    if (error) return { count, error };
  }
  throw new Error("Never refused");
}

test("a flood of one's own keys", async () => {
  const session = await server.join("Restless");
  const { count, error } = await untilRefused(() => rotateKeys(session));
  expect([count, error.code]).toEqual([19, "rate_limited"]);
  expect(error.details.retryAfterSeconds).toBeGreaterThan(23 * 3600);
  // Had that been a thief, the owner could still shut them out.
  await replaceKeys(session, { password: testPassword });
});

test("a flood spread over many groups", async () => {
  const session = await server.join("Founder");
  const first = await createGroup(session, { name: "Growers", parties: [partyOf(tutor)] });
  const { count, error } = await untilRefused(async () => {
    const group = await createGroup(session, { name: "Growers", parties: [partyOf(tutor)] });
    for (let turn = 0; turn < 5; turn++) await changeGroup(session, group, [{ type: "rotate" }]);
  });
  expect([count, error.code]).toEqual([6, "rate_limited"]);

  // What someone else makes necessary, and a first message to someone, still go through.
  await rotateKeys(tutor);
  await sendMessage(session, first, { text: "Hello" });
  await sendMessage(session, await openDirect(session, partyOf(tutor)), { text: "Hello" });
});

test("a flood of rotations", async () => {
  const session = await server.join("Churner");
  const group = await createGroup(gardener, { name: "Growers", parties: [partyOf(session), partyOf(tutor)] });
  const { count, error } = await untilRefused(() => changeGroup(session, group, [{ type: "rotate" }]));
  expect([count, error.code]).toEqual([11, "rate_limited"]);

  // The others' allowances are whole, and one that is used up still leaves room to remove someone.
  expect((await untilRefused(() => changeGroup(gardener, group, [{ type: "rotate" }]))).count).toBeGreaterThan(5);
  await changeGroup(gardener, group, [{ type: "remove", party: partyOf(session) }]);
  await sendMessage(gardener, group, { text: "Quiet again" });
  expect((await textsIn(tutor, group)).map(({ opened }) => opened.content.text)).toEqual(["Quiet again"]);
});
