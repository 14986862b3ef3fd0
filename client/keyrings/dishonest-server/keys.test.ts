/** The server lies about whose keys are whose. docs/security.md lists each test. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { toBase64 } from "@/protocol/bytes";
import { randomSecret } from "@/protocol/crypto/secret";
import { entryHash } from "@/protocol/keyrings/entry";
import { makeGrant } from "@/protocol/keyrings/grant";
import { person } from "@/protocol/party";
import { resetTokenFor } from "@/testing/accounts";
import { lyingServer, subjectOf, wireLog } from "@/testing/keys/lying-server";
import { failsWith, partyOf, startStage, textsIn } from "@/testing/keys/stage";
import { createWorld, keysOf } from "@/testing/keys/world";
import { testPassword } from "@/testing/members";
import { resetWithNothing } from "../../auth/recovery";
import { tokenIn } from "../../auth/sign-up";
import { createGroup } from "../../chat/groups";
import { sendMessage } from "../../chat/messages";
import { rotateKeys } from "../../vault/rotation";

let server, gardener, tutor, communityId, victim, forgery;

beforeAll(async () => void ({ server, gardener, tutor, communityId, victim, forgery } = await startStage()));
afterAll(() => server.close());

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

test("a holder's keys from before a reset, passed off as live", async () => {
  const { name, baker } = await victim();
  const cook = await server.join("Cook");
  const group = await createGroup(baker, { name: "Bakers", parties: [partyOf(cook)] });
  const token = await resetTokenFor(server, cook);
  const { session: reset } = await resetWithNothing(server.connect(), { token, password: testPassword });
  reset.close();
  const [before, after] = [cook, reset].map(({ vault }) => vault.content.keyringId);
  baker.keyrings.refresh();
  await baker.keyrings.reader(partyOf(cook));
  await baker.keyrings.accept(partyOf(cook), after);

  const liar = lyingServer(server);
  liar.alterKeys(({ logs }) => {
    logs[0] = logs[0].filter(({ id }) => id !== after).map((log) => (log.id === before ? { ...log, live: true } : log));
  });
  const newDevice = await server.signIn(name, { connection: liar.connection });
  await failsWith(sendMessage(newDevice, group, { text: "Secret" }), "keys_changed");
  expect(liar.writes()).toEqual([]);
});

test("a pending reader let in with other keys than the verified ones", async () => {
  const { baker } = await victim();
  const [admin, weaver] = [await server.admin(), await server.join("Weaver")];
  const { url } = await admin.api.admin.invite.mutate({ name: "Potter" });
  const party = person((await server.db.member.findFirstOrThrow({ where: { name: "Potter" } })).id);
  const group = await createGroup(baker, { name: "Bakers", parties: [partyOf(weaver), party] });
  const { keyring: circle } = await baker.keyrings.readers(group.subject);
  const { world, keyrings } = await forgery(weaver);
  // Nobody lets Potter in honestly meanwhile.
  for (const session of [baker, weaver]) session.close();
  const potter = await server.join("Potter", { invitation: tokenIn(url) });
  const real = potter.vault.content.keyringId;
  await baker.keyrings.scope.trust.pin(party, real, true);
  await baker.keyrings.saveTrust();
  const impostor = await world.person(potter.member.id, { replaces: real });
  const { bytes } = await world.sign(circle, { type: "admit", party, keys: keysOf(impostor) }, { by: keyrings[0] });

  const liar = lyingServer(server);
  liar.alterKeys(({ logs }) => {
    logs[0].push(wireLog(impostor.id, world.entriesOf(impostor)));
    logs[2].find(({ id }) => id === circle.id)?.entries.splice(circle.entries.length, Infinity, toBase64(bytes));
  });
  const newDevice = await server.signIn(baker.member.name, { connection: liar.connection });
  await failsWith(sendMessage(newDevice, group, { text: "Secret" }), "keys_changed");
  expect(liar.writes()).toEqual([]);
});
