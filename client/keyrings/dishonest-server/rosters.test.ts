/** The server lies about who holds a keyring. docs/security.md lists each test. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { fromBase64, toBase64 } from "@/protocol/bytes";
import { directCircle } from "@/protocol/chat/conversation";
import { entryHash } from "@/protocol/keyrings/entry";
import { team } from "@/protocol/party";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import { lyingServer, wireLog } from "@/testing/keys/lying-server";
import { failsWith, partyOf, startStage } from "@/testing/keys/stage";
import { holder } from "@/testing/keys/world";
import { openDirect } from "../../chat/conversations";
import { changeGroup, createGroup } from "../../chat/groups";
import { sendMessage } from "../../chat/messages";
import { createOrganisation, setRole } from "../../organisations/organisations";
import { rotateKeys } from "../../vault/rotation";

let server, gardener, tutor, communityId, victim, forgery;

beforeAll(async () => void ({ server, gardener, tutor, communityId, victim, forgery } = await startStage()));
afterAll(() => server.close());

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
  const bakery = team(await createOrganisation(baker, { name: `Bakery of ${baker.member.name}` }));
  const admin = await server.admin();
  const group = await createGroup(gardener, { name: "Traders", parties: [bakery, partyOf(admin), partyOf(tutor)] });
  for (const leaver of [admin, tutor]) await changeGroup(gardener, group, [{ type: "remove", party: partyOf(leaver) }]);
  await baker.keyrings.readers(group.subject);
  await baker.keyrings.saveTrust();

  const liar = lyingServer(server);
  liar.alterKeys(({ logs }) => logs[2].forEach((log) => log.entries.splice(2)));
  const newDevice = await server.signIn(name, { connection: liar.connection });
  await newDevice.keyrings.reader(partyOf(tutor));
  await failsWith(sendMessage(newDevice, group, { text: "Secret" }), "log_rolled_back");
  expect(newDevice.keyrings.rolledBack).toBe(true);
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
  const id = await createOrganisation(baker, { name: `Bakery of ${baker.member.name}` });
  await setRole(baker, id, tutor.member.id, "treasurer");
  liar.alter((value) => value.role === "treasurer" && (value.role = "member"));

  await setRole(baker, id, tutor.member.id, null);
  const { keyring, readers } = await baker.keyrings.readers(team(id));
  expect([readers.map(({ party }) => party), keyring.generations.length]).toEqual([[partyOf(baker)], 2]);
});

test("a team's log passed off as retired", async () => {
  const { liar, baker } = await victim();
  const id = await createOrganisation(baker, { name: `Bakery of ${baker.member.name}` });
  await setRole(baker, id, tutor.member.id, "treasurer");
  liar.alterKeys(({ logs }) => logs[1].forEach((log) => (log.live = false)));

  await failsWith(setRole(baker, id, tutor.member.id, null), "not_found");
  expect(liar.sent.filter(({ path }) => path === "organisations.setRole")).toEqual([]);
});

test("a team swapped for one without the treasurer", async () => {
  const { liar, baker } = await victim();
  const id = await createOrganisation(baker, { name: `Bakery of ${baker.member.name}` });
  await setRole(baker, id, tutor.member.id, "treasurer");
  const { world, keyrings } = await forgery(tutor, baker);
  const swapped = await world.create(team(id), [holder(keyrings[1], "manager")], { by: keyrings[0] });
  liar.alterKeys(({ logs }) => (logs[1] = [wireLog(swapped.id, world.entriesOf(swapped))]));

  await failsWith(setRole(baker, id, tutor.member.id, null), "keys_changed");
  expect(liar.sent.filter(({ path }) => path === "organisations.setRole")).toEqual([]);
});
