/** What going away, and coming back, may take from others or give to the leaver. docs/security.md lists each test. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { changeRole } from "@/client/admin/members";
import { resetWithNothing } from "@/client/auth/recovery";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { react, sendMessage } from "@/client/chat/messages";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import { deleteAccount } from "@/client/own-data/delete-account";
import { findPlainRecords, sealPlainRecords } from "@/client/own-data/seal-plain";
import { readRecords } from "@/client/sealed/records";
import { messageBody } from "@/protocol/chat/kinds";
import { ADMINS, MODERATORS, team } from "@/protocol/party";
import { resetTokenFor } from "../accounts";
import { failsWith, partyOf, startStage, textsIn } from "../keys/stage";
import { testPassword } from "../members";

let server, gardener, tutor;

beforeAll(async () => {
  ({ server, gardener, tutor } = await startStage());
  await server.configure({ encryptionEnabled: false });
});
afterAll(() => server.close());

const add = (group, session) =>
  changeGroup(gardener, group, [{ type: "add", holders: [{ party: partyOf(session), role: "holder" }] }]);
const remove = (group, session, by = gardener) => changeGroup(by, group, [{ type: "remove", party: partyOf(session) }]);
const sendPlain = (group, text) => sendMessage(plainly(gardener), group, { text });
const read = async (session, group) =>
  (await textsIn(session, group)).map(({ opened }) =>
    opened.ok ? `${opened.mode} ${opened.content.text}` : opened.reason,
  );

function plainly(session) {
  const seal = (field, record, content) => session.sealing.seal(field, record, content, { plainConfirmed: true });
  return { ...session, sealing: { ...session.sealing, seal } };
}

async function encryptAll(session, group) {
  const found = await findPlainRecords(session);
  const failures = await sealPlainRecords(
    session,
    found.filter(({ facts }) => facts.conversation === group.subject),
  );
  return failures.map(({ code }) => code);
}

test("coming back to a group without history", async () => {
  const baker = await server.join("Baker");
  const group = await createGroup(gardener, { name: "Growers", parties: [partyOf(baker)], rules: { history: false } });
  for (const round of [1, 2]) {
    const { id } = await sendPlain(group, `with ${round}`);
    await remove(group, baker);
    await react(plainly(gardener), group, id, "👍");
    await sendPlain(group, `without ${round}`);
    await add(group, baker);
  }
  await sendPlain(group, "with 3");

  const theirs = ["plain with 1", "plain with 2", "plain with 3"];
  expect(await read(baker, group)).toEqual(theirs);
  expect((await textsIn(baker, group)).flatMap(({ reactions }) => reactions)).toEqual([]);
  expect((await baker.api.sealed.list.query({ kind: "reaction", field: "body" })).records).toEqual([]);
  const { entries } = await baker.api.chat.changes.query({ conversationId: group.id, since: 0 });
  expect(entries.filter(({ type }) => type !== "roster" && type !== "details")).toHaveLength(theirs.length);
  const listed = [];
  for await (const page of readRecords(baker, messageBody)) listed.push(...page);
  expect(listed).toHaveLength(theirs.length);

  await remove(group, baker);
  const { rules } = (await gardener.keyrings.readers(group.subject)).keyring.head;
  await changeGroup(gardener, group, [{ type: "rules", rules: { ...rules, history: true } }]);
  await add(group, baker);
  expect(await read(baker, group)).toHaveLength(5);
});

test("a group watched after being removed from it", async () => {
  const leaver = await server.join("Leaver");
  const group = await createGroup(gardener, { name: "Crew", parties: [partyOf(leaver)] });
  const inGroup = { conversationId: group.id };
  const { id } = await sendMessage(leaver, group, { text: "Hello" });
  await changeGroup(gardener, group, [{ type: "remove", party: partyOf(leaver) }]);

  const { chat } = leaver.api;
  const far = 1_000_000;
  async function look() {
    await chat.markRead.mutate({ ...inGroup, position: far });
    const { keys: _, ...history } = await chat.history.query(inGroup);
    return [history, await chat.changes.query({ ...inGroup, since: 0 }), await chat.receipts.query({ id })];
  }
  const before = await look();
  await changeGroup(gardener, group, [{ type: "add", holders: [{ party: partyOf(tutor), role: "holder" }] }]);
  await sendMessage(gardener, group, { text: "Now we can talk" });
  await gardener.api.chat.setTimer.mutate({ ...inGroup, seconds: 86_400 });
  await tutor.api.chat.markRead.mutate({ ...inGroup, position: far });
  expect(await look()).toEqual(before);

  await chat.changeView.mutate({ ...inGroup, clearThrough: far, archived: true });
  const { hiddenThrough, lastChange } = await chat.conversation.query(inGroup);
  const { archivedPosition } = await server.db.chatState.findFirst({
    where: { ...inGroup, memberId: leaver.member.id },
  });
  expect([hiddenThrough, archivedPosition]).toEqual([lastChange, lastChange]);
});

test("encrypting what a leaver still reads", async () => {
  const [first, second, late] = [await server.join("Cook"), await server.join("Driver"), await server.join("Painter")];
  const group = await createGroup(gardener, { name: "Growers", parties: [first, second, tutor].map(partyOf) });
  await sendPlain(group, "for all");
  await remove(group, first, first);
  await sendPlain(group, "for most");
  await remove(group, second);
  await sendPlain(group, "for few");
  await add(group, late);

  // Someone who came later was never in the group together with the leavers, and cannot sign for that time.
  expect(await encryptAll(late, group)).toEqual(["leavers_would_lose", "leavers_would_lose"]);
  expect(await encryptAll(tutor, group)).toEqual([]);
  const sealed = ["sealedLater for all", "sealedLater for most", "sealedLater for few"];
  expect(await read(first, group)).toEqual(sealed.slice(0, 1));
  expect(await read(second, group)).toEqual(sealed.slice(0, 2));
  for (const session of [gardener, late]) expect(await read(session, group)).toEqual(sealed);
});

async function reset(session) {
  const token = await resetTokenFor(server, session);
  return (await resetWithNothing(server.connect(), { token, password: testPassword })).session;
}

async function letBackIn(manager, session, subjects) {
  manager.keyrings.refresh();
  const { keyringId } = await manager.keyrings.reader(partyOf(session));
  await manager.keyrings.accept(partyOf(session), keyringId);
  await manager.keyrings.readmit(partyOf(session), subjects);
  session.close();
}

test("the only manager with keys leaves an organisation", async () => {
  const [founder, deputy] = [await server.join("Founder"), await server.join("Deputy")];
  const id = await createOrganisation(founder, { name: "Repair Café" });
  await setRole(founder, id, deputy.member.id, "manager");
  const returned = await reset(deputy);

  const refusal = { code: "manager_without_keys", details: { name: "Repair Café" } };
  await expect(deleteAccount(founder, { password: testPassword })).rejects.toMatchObject(refusal);
  for (const role of [null, "treasurer"]) {
    await expect(setRole(founder, id, founder.member.id, role)).rejects.toMatchObject(refusal);
  }
  await letBackIn(founder, returned, [team(id)]);
  await deleteAccount(founder, { password: testPassword });
});

test("the only admin with keys deletes their account", async () => {
  const [admin, deputy] = [await server.admin(), await server.join("Second admin")];
  await changeRole(admin, deputy.member.id, "admin");
  const returned = await reset(deputy);

  await failsWith(deleteAccount(admin, { password: testPassword }), "successor_without_keys");
  await letBackIn(admin, returned, [ADMINS, MODERATORS]);
  await deleteAccount(admin, { password: testPassword });
});
