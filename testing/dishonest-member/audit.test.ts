/** An admin reads the audit log to learn who talks to whom. docs/security.md lists each test. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { resetWithNothing } from "@/client/auth/recovery";
import { openDirect } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { fetchRoute } from "@/client/connection";
import { leaveDocument, shareDocument } from "@/client/files/documents";
import { ADMINS, fixedCircle } from "@/protocol/party";
import { addressDigest, saltAddress } from "@/server/core/audit/address";
import { auditChain } from "@/server/core/audit/chain";
import { verifyAuditLog } from "@/server/features/audit/verify";
import { resetTokenFor } from "../accounts";
import { readLog } from "../audit";
import { addDocument } from "../files";
import { partyOf } from "../ledger";
import { testPassword } from "../members";
import { startTestServer } from "../server";

let server, admin;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
});
afterAll(() => server.close());

const exported = async (format, filter) =>
  (await fetchRoute(admin, `/api/audit/export?${new URLSearchParams({ format, ...filter })}`)).text();

/** Each entry as the list and both exports give it. */
async function everyViewOf(filter) {
  const { entries } = await admin.api.audit.list.query(filter);
  const files = [await exported("json", filter), await exported("csv", filter)];
  return [...entries.map((entry) => JSON.stringify(entry)), ...files.flatMap((file) => file.split("\n"))];
}

async function expectNothingLinks(pair, circleIds, from) {
  const views = await everyViewOf({ from });
  const ids = pair.map(({ member }) => member.id);
  expect.soft(views.filter((view) => ids.every((id) => view.includes(id)))).toEqual([]);
  expect.soft(views.filter((view) => circleIds.some((id) => view.includes(id)))).toEqual([]);

  const found = async (memberId) =>
    (await admin.api.audit.list.query({ from, memberId })).entries.map(({ sequence }) => sequence);
  const [ofOne, ofOther] = await Promise.all(ids.map(found));
  expect.soft(ofOne.filter((sequence) => ofOther.includes(sequence))).toEqual([]);
  for (const id of circleIds) expect.soft(await found(id)).toEqual([]);
}

test("the audit log read for who talks to whom", async () => {
  const [baker, before, cook] = [await server.join("Baker"), await server.join("Tutor"), await server.join("Cook")];
  const from = new Date().toISOString();
  const direct = await openDirect(baker, partyOf(before));
  await sendMessage(baker, direct, { text: "Before" });
  const file = await addDocument(baker, "recipe.txt");
  await shareDocument(baker, file.id, partyOf(before));
  await leaveDocument(before, file.id);
  const group = await createGroup(before, { name: "Lifts", parties: [partyOf(baker)] });

  const token = await resetTokenFor(server, before);
  const { session: tutor } = await resetWithNothing(server.connect(), { token, password: testPassword });
  baker.keyrings.refresh();
  await baker.keyrings.accept(partyOf(tutor), (await baker.keyrings.readers(partyOf(tutor))).keyring.id);
  await sendMessage(baker, direct, { text: "After" });
  await baker.keyrings.replaceOrphan(group.subject);
  await baker.keyrings.giveBackHistory(partyOf(tutor));
  await changeGroup(baker, group, [{ type: "add", holders: [{ party: partyOf(cook), role: "holder" }] }]);
  tutor.close();

  await expectNothingLinks([baker, tutor], [group.id, file.id], from);
  // Resets are rare, so whoever is seen to answer one is known to talk to that member.
  expect
    .soft(await readLog(admin, { from, memberId: baker.member.id }))
    .toEqual(["Baker made a change to a group. One member joined it.", "Baker shared a file with one member."]);
  expect
    .soft(await readLog(admin, { from, action: "keyring.history_shared" }))
    .toEqual(["Someone gave earlier history back to Tutor, whose keys had changed."]);

  const stored = await server.db.auditEntry.findMany({ where: { at: { gte: from } } });
  const ofBaker = stored.filter(({ actorId }) => actorId === baker.member.id);
  expect(ofBaker.map(({ action }) => action).sort()).toEqual(["file.sharing_changed", "group.roster_changed"]);
  expect(ofBaker.map(({ details }) => details).join()).not.toContain(tutor.member.id);
  expect(stored.filter(({ action }) => action === "keyring.changed")).toEqual([]);
});

/** Appends an entry with all that release 0.1.0 put in it. */
async function storeAsReleased(action, actorId, subjectId, details) {
  const chain = auditChain(server.ctx.secrets);
  const { lastSequence, lastLink } = await server.db.auditChain.findFirstOrThrow();
  const address = saltAddress("192.0.2.7");
  const entry = {
    sequence: lastSequence + 1n,
    at: new Date(),
    action,
    actorId,
    subjectId,
    details: JSON.stringify(details),
    addressDigest: addressDigest(address),
    agent: "A rare browser",
    requestId: crypto.randomUUID(),
  };
  const hash = chain.hash(lastLink, entry);
  await server.db.auditEntry.createMany({ data: { ...entry, address, hash } });
  await server.db.auditChain.updateMany({ data: { lastSequence: entry.sequence, lastLink: chain.linkAfter(hash) } });
  return Number(entry.sequence);
}

test("audit entries that an earlier release stored about circles", async () => {
  const [potter, weaver] = [await server.join("Potter"), await server.join("Weaver")];
  const [actorId, party] = [potter.member.id, partyOf(weaver)];
  const [groupId, fileId] = [crypto.randomUUID(), crypto.randomUUID()];
  const from = new Date().toISOString();
  const changed = (subject) => storeAsReleased("keyring.changed", actorId, null, { subject, changes: "create" });
  const nameless = [
    await changed(fixedCircle("direct", partyOf(potter), party)),
    await changed(`managed:group:${groupId}`),
    await storeAsReleased("keyring.history_shared", actorId, weaver.member.id, { party }),
  ];
  await storeAsReleased("group.created", actorId, groupId, { added: 2, removed: 0 });
  await storeAsReleased("group.roster_changed", weaver.member.id, groupId, { added: 0, removed: 1 });
  await storeAsReleased("file.sharing_changed", actorId, fileId, { added: [party], removed: [] });
  await changed(ADMINS);

  expect
    .soft((await readLog(admin, { from })).toReversed())
    .toEqual([
      "Someone made new keys for a chat or another private item.",
      "Someone made new keys for a chat or another private item.",
      "Someone gave earlier history back to Weaver, whose keys had changed.",
      "Potter started a group of 2 members.",
      "Weaver made a change to a group. One member left or was removed.",
      "Potter shared a file with one member.",
      "Potter updated the keys of the admins: a new set was made.",
    ]);
  await expectNothingLinks([potter, weaver], [groupId, fileId], from);
  expect.soft(await readLog(admin, { from, memberId: actorId })).toHaveLength(3);

  const { entries } = JSON.parse(await exported("json", { from }));
  const nobody = { actorId: null, actorName: null, agent: null, address: null, addressProblem: null };
  for (const sequence of nameless) {
    expect.soft(entries.find((entry) => entry.sequence === sequence)).toMatchObject(nobody);
    expect
      .soft(await admin.api.audit.revealAddress.mutate({ sequence }))
      .toEqual({ address: null, addressProblem: null });
  }
  const ofFile = entries.find(({ action }) => action === "file.sharing_changed");
  expect.soft(ofFile).toMatchObject({ details: { added: ["withheld"], removed: [] }, address: "192.0.2.7" });
  expect(await verifyAuditLog(server.ctx)).toMatchObject({ problem: null });
});
