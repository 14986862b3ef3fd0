import { afterAll, beforeAll, expect, test } from "vitest";
import type { Rules } from "@/protocol/keyrings/entry";
import { issueResetLink } from "@/server/core/auth/reset-links";
import { transact } from "@/server/platform/db/client";
import { entriesIn, textsIn } from "@/testing/chat";
import { partyOf, refusal } from "@/testing/ledger";
import { testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { copyDatabase } from "@/testing/simulation/thief";
import { resetWithNothing } from "../auth/recovery";
import { tokenIn } from "../auth/sign-up";
import type { Edit } from "../keyrings/plan";
import { deleteAccount } from "../own-data/delete-account";
import type { Session } from "../session";
import { type ChatRef, openDirect, readChanges, readConversation, readHistory } from "./conversations";
import { changeGroup, createGroup, describeGroup } from "./groups";
import { sealMessage, sendMessage } from "./messages";
import { layOut } from "./rows";

let server: TestServer;
let gardener: Session, baker: Session, tutor: Session;
beforeAll(async () => {
  server = await startTestServer();
  [gardener, baker, tutor] = [await server.join("Gardener"), await server.join("Baker"), await server.join("Tutor")];
});
afterAll(() => server.close());

const newGroup = (rules: Partial<Rules> = {}) =>
  createGroup(gardener, { name: "Garden crew", description: "Saturdays", parties: [partyOf(baker)], rules });
const add = (member: Session): Edit[] => [{ type: "add", holders: [{ party: partyOf(member), role: "holder" }] }];
const remove = (member: Session): Edit[] => [{ type: "remove", party: partyOf(member) }];
const make = (member: Session, role: "owner" | "manager"): Edit[] => [{ type: "role", party: partyOf(member), role }];
const nameFor = async (member: Session, group: ChatRef) =>
  (await readConversation(member, group.id)).details.content.name;
const rename = async (member: Session, group: ChatRef, name: string) =>
  describeGroup(member, await readConversation(member, group.id), { name, text: "" });

/** The messages that the member's secrets open, given the whole database. */
const openableBy = async ({ vault }: Session) =>
  (await copyDatabase(server))(new Map(Object.entries(vault.content.secrets)));

test("a removed participant keeps what came before, and neither gets nor could open what comes after", async () => {
  const group = await newGroup();
  await changeGroup(gardener, group, add(tutor));
  const before = await sendMessage(tutor, group, { text: "Before" });
  const sealedBefore = await sealMessage(tutor, group, { text: "Under the old keys" });
  await changeGroup(gardener, group, remove(baker));
  expect(await refusal(tutor.api.chat.send.mutate(sealedBefore))).toBe("stale_generation");
  const after = await sendMessage(tutor, group, { text: "After" });
  await rename(gardener, group, "New name");

  expect(await textsIn(baker, group)).toEqual(["Before"]);
  expect(await nameFor(await server.signIn("Baker"), group)).toBe("Garden crew");
  expect((await readChanges(baker, group.id, 0)).entries.map(({ id }) => id)).not.toContain(after.id);
  expect(await refusal(baker.api.chat.typing.mutate({ conversationId: group.id }))).toBe("left_group");
  const openable = await openableBy(baker);
  expect([openable.has(before.id), openable.has(after.id)]).toEqual([true, false]);
});

test.for([true, false])("a newcomer reads at once with nobody else online; history: %s", async (history) => {
  const group = await newGroup();
  const earlier = await sendMessage(baker, group, { text: "Earlier" });
  await changeGroup(gardener, group, [
    { type: "rules", rules: { send: "all", add: "all", edit: "managers", history } },
  ]);
  await changeGroup(baker, group, add(tutor));
  await sendMessage(baker, group, { text: "Welcome" });
  gardener.close();
  baker.close();

  const newcomer = await server.signIn("Tutor");
  expect(await nameFor(newcomer, group)).toBe("Garden crew");
  expect(await textsIn(newcomer, group)).toEqual(history ? ["Earlier", "Welcome"] : ["Welcome"]);
  expect((await readConversation(newcomer, group.id)).unread).toBe(1);
  expect((await openableBy(newcomer)).has(earlier.id)).toBe(history);
  [gardener, baker] = [await server.signIn("Gardener"), await server.signIn("Baker")];
});

test("the switches keep sending, adding and editing to admins, and promotion opens all three", async () => {
  const group = await newGroup({ send: "managers" });
  const attempts = [
    () => sendMessage(baker, group, { text: "May I?" }),
    () => changeGroup(baker, group, add(tutor)),
    () => rename(baker, group, "Bakers"),
  ];
  for (const attempt of attempts) expect(await refusal(attempt())).toBe("forbidden");
  await changeGroup(gardener, group, make(baker, "manager"));
  await readHistory(baker, group.id);
  for (const attempt of attempts) await attempt();
  expect([await nameFor(tutor, group), await textsIn(tutor, group)]).toEqual(["Bakers", ["May I?"]]);
});

test("an owner hands over before leaving, and the timeline tells it from the log", async () => {
  const group = await newGroup();
  expect(await refusal(changeGroup(gardener, group, remove(gardener)))).toBe("hand_over_first");
  await changeGroup(gardener, group, make(baker, "owner"));
  await changeGroup(gardener, group, remove(gardener));
  await sendMessage(baker, group, { text: "Mine now" });

  const page = await readHistory(baker, group.id);
  const { keyring } = await baker.keyrings.readers(group.subject);
  const layout = {
    ...page,
    keyring,
    pending: [],
    dealings: [],
    unread: null,
    memberId: baker.member.id,
    dayOf: () => "",
  };
  const told = (entries) => layOut({ ...layout, entries }).map((row) => row.change?.action.type ?? row.kind);
  expect(told(page.entries)).toEqual(["day", "create", "role", "remove", "message"]);
  const withheld = [page.entries[0], page.entries.at(-1)];
  expect(told(withheld)).toEqual(told(page.entries));
});

async function reset({ member }: Session) {
  const link = await transact(server.db, (tx) => issueResetLink(tx, server.ctx, member.id));
  (await resetWithNothing(server.connect(), { token: tokenIn(link), password: testPassword })).session.close();
}

test("a group's first messages open on a new device after it was started afresh twice", async () => {
  const [owner, heir] = [await server.join("Potter"), await server.join("Weaver")];
  const group = await createGroup(owner, { name: "Crafts", parties: [partyOf(heir), partyOf(baker)] });
  await sendMessage(baker, group, { text: "Before" });
  await reset(owner);
  await heir.keyrings.replaceOrphan(group.subject);
  await reset(heir);
  baker.keyrings.refresh();
  await baker.keyrings.accept(group.subject, (await baker.keyrings.readers(group.subject)).keyring.id);
  await baker.keyrings.replaceOrphan(group.subject);
  await baker.keyrings.saveTrust();
  expect(await textsIn(await server.signIn("Baker"), group)).toEqual(["Before"]);
});

test("someone who joins a group that was started afresh is told that the old messages came before them", async () => {
  const owner = await server.join("Driver");
  const group = await createGroup(owner, { name: "Lifts", parties: [partyOf(baker)] });
  await sendMessage(baker, group, { text: "Before" });
  await reset(owner);
  await baker.keyrings.replaceOrphan(group.subject);
  await changeGroup(baker, group, add(tutor));
  await sendMessage(baker, group, { text: "After" });

  const { entries } = await readHistory(tutor, group.id);
  const outcomes = entries.flatMap(({ opened }) => (opened ? [opened.reason ?? opened.content.text] : []));
  expect(outcomes).toEqual(["beforeJoining", "After"]);
});

test.for(["the manager", "another participant"])(
  "what was written after the only manager's reset can be given back once %s starts afresh, and no sooner",
  async (starter) => {
    const name = starter === "the manager" ? "Joiner" : "Roofer";
    const before = await server.join(name);
    const group = await createGroup(before, { name: "Repairs", parties: [partyOf(baker)] });
    await sendMessage(baker, group, { text: "Before" });
    await reset(before);
    const manager = await server.signIn(name);
    baker.keyrings.refresh();
    await sendMessage(baker, group, { text: "Meanwhile" });
    await baker.keyrings.accept(partyOf(manager), manager.vault.content.keyringId);
    await baker.keyrings.giveBackHistory(partyOf(manager));
    expect(await textsIn(manager, group)).toEqual(["Before", "waiting"]);
    expect((await entriesIn(manager, group)).at(-1).opened.waitingFor).toEqual([]);

    await (starter === "the manager" ? manager : baker).keyrings.replaceOrphan(group.subject);
    expect(await textsIn(manager, group)).toEqual(["Before", "lost"]);
    if (starter === "the manager") {
      expect(await baker.keyrings.hasLostHistory(partyOf(manager))).toBe(false);
      baker.keyrings.refresh();
      await baker.keyrings.accept(group.subject, (await baker.keyrings.readers(group.subject)).keyring.id);
    }
    expect(await baker.keyrings.returnedTo(group.subject)).toEqual([partyOf(manager)]);
    await baker.keyrings.giveBackHistory(partyOf(manager));
    expect(await textsIn(manager, group)).toEqual(["Before", "Meanwhile"]);
    expect(await baker.keyrings.hasLostHistory(partyOf(manager))).toBe(false);
  },
);

test("someone who was away while a group was started afresh gets what they missed, unless they were removed", async () => {
  const [owner, back, removed] = [await server.join("Cook"), await server.join("Nurse"), await server.join("Plumber")];
  const group = await createGroup(owner, { name: "Meals", parties: [baker, back, removed].map(partyOf) });
  const setStatus = (status: "active" | "deactivated") =>
    server.db.member.updateMany({ where: { id: { in: [back.member.id, removed.member.id] } }, data: { status } });
  await setStatus("deactivated");
  await reset(owner);
  baker.keyrings.refresh();
  const { id } = await sendMessage(baker, group, { text: "Meanwhile" });
  await baker.keyrings.replaceOrphan(group.subject);
  await changeGroup(baker, group, remove(removed));
  await setStatus("active");
  await baker.keyrings.upkeep();

  expect(await textsIn(await server.signIn("Nurse"), group)).toEqual(["Meanwhile"]);
  expect((await openableBy(removed)).has(id)).toBe(false);
});

test("a member who was reset and then deleted is neither announced nor offered history", async () => {
  const before = await server.join("Lodger");
  const party = partyOf(before);
  await sendMessage(baker, await openDirect(baker, party), { text: "Welcome" });
  await reset(before);
  const standing = async () => {
    baker.keyrings.refresh();
    await baker.keyrings.reader(party);
    return [
      baker.keyrings.changed().some(({ subject }) => subject === party),
      await baker.keyrings.hasLostHistory(party),
    ];
  };
  expect(await standing()).toEqual([true, true]);
  await deleteAccount(await server.signIn("Lodger"), { password: testPassword });
  expect(await standing()).toEqual([false, false]);
});

test("a device is sent only the entries and grants that it lacks, new grants of old generations included", async () => {
  const group = await newGroup({ history: false });
  await changeGroup(gardener, group, [{ type: "rotate" }]);
  const fetchLog = async (known) => {
    const { logs, grants } = await baker.api.keyrings.fetch.query({ subjects: [group.subject], known });
    return { entries: logs[2][0].entries.length, grants: grants.length };
  };
  const { head } = (await gardener.keyrings.readers(group.subject)).keyring;
  await changeGroup(gardener, group, [{ type: "rotate" }]);
  expect(await fetchLog([])).toEqual({ entries: 3, grants: 3 });
  expect(await fetchLog([{ head: head.hash, grants: 2 }])).toEqual({ entries: 1, grants: 1 });
  expect(await fetchLog([{ head: head.hash, grants: 1 }])).toEqual({ entries: 1, grants: 3 });
});
