/** Members here do no chores unasked: each test says who comes online, and when. */
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { changeRole } from "@/client/admin/members";
import { resetWithNothing } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { createPrivatePost, loadPrivatePost } from "@/client/board/private-posts";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { reopenVault } from "@/client/vault/reopen";
import { rotateKeys } from "@/client/vault/rotation";
import { postCircle } from "@/protocol/board/kinds";
import { addressOf } from "@/protocol/keyrings/grant";
import { limits } from "@/protocol/limits";
import { MODERATORS } from "@/protocol/party";
import { issueResetLink } from "@/server/core/auth/reset-links";
import { lyingServer } from "../keys/lying-server";
import { saboteurOf, useless } from "../keys/saboteur";
import { partyOf, textsIn } from "../keys/stage";
import { testPassword } from "../members";
import { startTestServer } from "../server";

let server, admin;
let count = 0;

function offline(session) {
  session.close();
  return session;
}
const join = async (role, device = {}) => offline(await server.join(`${role} ${++count}`, device));

beforeAll(async () => {
  server = await startTestServer();
  admin = offline(await server.admin());
});
afterAll(() => server.close());

function afresh(session) {
  session.keyrings.scope.directory.expire();
  return session;
}

async function comeOnline(...sessions) {
  for (const session of sessions) await afresh(session).keyrings.upkeep();
}

const shown = (opened) => opened.reason ?? opened.content.text;
const read = async (session, chat) => (await textsIn(afresh(session), chat)).map(({ opened }) => shown(opened));
const readPost = async (session, { id }) => shown((await loadPrivatePost(afresh(session), id)).body);
const post = (author, text) => createPrivatePost(author, { title: "Private", text });
const lastSignerOf = async (session, subject) =>
  (await afresh(session).keyrings.readers(subject)).keyring.head.signerId;

async function reset({ member }) {
  const token = tokenIn(await issueResetLink(server.db, server.ctx, member.id));
  return offline((await resetWithNothing(server.connect(), { token, password: testPassword })).session);
}

async function resetAndReopen(before) {
  const session = await reset(before);
  const [{ id }] = (await session.api.auth.account.query()).closedVaults;
  await reopenVault(session, id, { recoveryKey: server.recoveryKeyOf(before.member.name) });
  return offline(session);
}

async function dishonestModerator() {
  const saboteur = saboteurOf(await join("Moderator"));
  await changeRole(admin, saboteur.session.member.id, "moderator");
  return saboteur;
}

async function groupWithSaboteur(rules = {}) {
  const [gardener, baker, saboteur] = [await join("Gardener"), await join("Baker"), saboteurOf(await join("Tutor"))];
  const group = await createGroup(gardener, { name: "Street", parties: [partyOf(baker), saboteur.party], rules });
  return { gardener, baker, saboteur, group };
}

test("a moderator who rotates the team with useless grants", async () => {
  const [saboteur, author] = [await dishonestModerator(), await join("Baker")];
  await saboteur.spoil(MODERATORS);
  const meanwhile = await post(author, "Meanwhile");

  await comeOnline(admin);
  expect(await admin.keyrings.badGrants()).toContainEqual({ signer: saboteur.party, subject: MODERATORS, count: 1 });
  expect(await lastSignerOf(admin, MODERATORS)).toBe(admin.member.id);
  expect(await readPost(admin, await post(author, "After"))).toBe("After");
  expect(await readPost(admin, meanwhile)).toBe("waiting");

  await changeRole(admin, saboteur.session.member.id, "member");
  await comeOnline(author);
  expect(await readPost(admin, meanwhile)).toBe("Meanwhile");
  const successor = await join("Moderator");
  await changeRole(admin, successor.member.id, "moderator");
  expect(await readPost(successor, meanwhile)).toBe("Meanwhile");
  await comeOnline(successor);
  expect(await successor.keyrings.badGrants()).toEqual([]);
});

test("a moderator who publishes a team key that is not the granted one", async () => {
  const [saboteur, author] = [await dishonestModerator(), await join("Baker")];
  await saboteur.publishWrongKey(MODERATORS);
  const meanwhile = await post(author, "Meanwhile");
  expect(await readPost(admin, meanwhile)).toBe("waiting");

  await comeOnline(admin, author);
  expect(await readPost(admin, meanwhile)).toBe("Meanwhile");
  expect(await lastSignerOf(admin, MODERATORS)).toBe(admin.member.id);
  const blamed = (await admin.keyrings.badGrants()).map(({ signer }) => signer);
  expect(blamed).toContain(saboteur.party);
  expect(blamed).not.toContain(partyOf(author));
});

test("a holder who silences one member of a group", async () => {
  const { gardener, baker, saboteur, group } = await groupWithSaboteur();
  await saboteur.spoil(group.subject, [partyOf(baker)]);
  await sendMessage(gardener, group, { text: "Meanwhile" });

  const device = await server.signIn(baker.member.name);
  await expect.poll(() => lastSignerOf(gardener, group.subject)).toBe(baker.member.id);
  expect(await device.keyrings.badGrants()).toEqual([{ signer: saboteur.party, subject: group.subject, count: 1 }]);
  await sendMessage(device, group, { text: "Still here" });
  expect(await read(device, group)).toEqual(["waiting", "Still here"]);

  await server.signIn(gardener.member.name);
  await expect.poll(() => read(device, group)).toEqual(["Meanwhile", "Still here"]);
  await expect.poll(() => server.db.grantRequest.count({ where: { party: partyOf(baker) } })).toBe(0);
});

test("a member who meets a useless grant before any check can write at once", async () => {
  const { gardener, baker, saboteur, group } = await groupWithSaboteur();
  await saboteur.spoil(group.subject);
  await sendMessage(baker, group, { text: "One" });
  await saboteur.spoil(group.subject);
  await sendMessage(gardener, group, { text: "Two" });
  expect(await read(baker, group)).toEqual(["One", "Two"]);
});

test("a useless answer to a request for a grant", async () => {
  const { gardener, baker, saboteur, group } = await groupWithSaboteur();
  await saboteur.spoil(group.subject, [partyOf(baker)]);
  await sendMessage(gardener, group, { text: "Meanwhile" });
  // New keys give the saboteur a second slot.
  await rotateKeys(baker);
  expect(await saboteur.answerUselessly()).toBe(1);
  expect(await saboteur.answerUselessly()).toBe(0);

  await comeOnline(gardener);
  expect(await read(baker, group)).toEqual(["Meanwhile"]);
  expect(await baker.keyrings.badGrants()).toEqual([{ signer: saboteur.party, subject: group.subject, count: 2 }]);
});

test("the same useless bytes for one generation after another", async () => {
  const { gardener, baker, saboteur, group } = await groupWithSaboteur();
  const grant = useless({});
  for (const expected of [["waiting"], ["waiting", "waiting"]]) {
    await saboteur.spoilWith(group.subject, partyOf(baker), grant);
    await sendMessage(gardener, group, { text: "Meanwhile" });
    expect(await read(baker, group)).toEqual(expected);
  }
});

test("a useless grant to a team that is spoiled as well", async () => {
  const [inside, outside] = [await dishonestModerator(), saboteurOf(await join("Tutor"))];
  const moderator = await join("Moderator");
  await changeRole(admin, moderator.member.id, "moderator");
  async function spoiledPost() {
    await outside.spoil(postCircle(outside.session.member.id));
    return post(afresh(outside.session), "Spoiled");
  }
  await post(outside.session, "Before");

  // It cannot be reported before the team has a key that works.
  const first = await spoiledPost();
  await inside.spoil(MODERATORS, [partyOf(moderator)]);
  expect(await readPost(moderator, first)).toBe("waiting");

  // It is checked while out of reach, and never again.
  const second = await spoiledPost();
  await comeOnline(moderator, admin);
  expect(await readPost(moderator, second)).toBe("waiting");
});

test("useless grants to the keys in a reopened vault", async () => {
  const { gardener, baker, saboteur, group } = await groupWithSaboteur();
  await saboteur.spoil(group.subject, [partyOf(baker)]);
  await sendMessage(gardener, group, { text: "Repaired" });
  await comeOnline(baker, gardener);
  await saboteur.spoil(group.subject, [partyOf(baker)]);
  await sendMessage(gardener, group, { text: "Never checked" });

  const reopened = await resetAndReopen(baker);
  expect(await read(reopened, group)).toEqual(["Repaired", "lost"]);
  // The first release's client would take two grants to one key for news at every fetch, and fetch again.
  const { grants } = await reopened.api.keyrings.fetch.query({ subjects: [group.subject] });
  expect(new Set(grants.map(addressOf)).size).toBe(grants.length);
});

test("a useless grant to a team whose keys a member has only from a reopened vault", async () => {
  const [moderator, saboteur] = [await join("Moderator"), saboteurOf(await join("Tutor"))];
  await changeRole(admin, moderator.member.id, "moderator");
  const before = await post(saboteur.session, "Before");
  await saboteur.spoil(postCircle(saboteur.session.member.id));
  const spoiled = await post(afresh(saboteur.session), "Spoiled");

  const reopened = await resetAndReopen(moderator);
  expect([await readPost(reopened, before), await readPost(reopened, spoiled)]).toEqual(["Before", "waiting"]);
});

test("a writer who has left still grants what they wrote, and is asked nothing about newcomers", async () => {
  const { gardener, baker, saboteur, group } = await groupWithSaboteur();
  await saboteur.spoil(group.subject, [partyOf(gardener)]);
  await sendMessage(baker, group, { text: "Goodbye" });
  await changeGroup(baker, group, [{ type: "remove", party: partyOf(baker) }]);
  await comeOnline(gardener);
  const newcomer = saboteurOf(await join("Newcomer"));
  await changeGroup(gardener, group, [{ type: "add", holders: [{ party: newcomer.party, role: "holder" }] }]);
  await newcomer.reportFalsely();

  expect((await baker.api.keyrings.grantsDue.query({})).map(({ party }) => party)).toEqual([partyOf(gardener)]);
  await comeOnline(baker);
  expect(await read(gardener, group)).toEqual(["Goodbye"]);
});

test("a false report of a bad grant", async () => {
  const [saboteur, author] = [await dishonestModerator(), await join("Baker")];
  const written = await post(author, "Private");
  await comeOnline(admin, author);
  const entries = await server.db.keyringEntry.count();
  const blamedBefore = await admin.keyrings.badGrants();

  expect(await saboteur.reportFalsely(MODERATORS)).toBeGreaterThan(0);
  expect(await saboteur.reportFalsely()).toBeGreaterThan(0);
  const device = offline(await server.signIn("Admin"));
  expect(await readPost(device, written)).toBe("Private");
  await comeOnline(admin, author);

  // Each holder has answered once, and is not asked again however often the answers are called bad.
  const grants = await server.db.grant.count();
  await saboteur.reportFalsely(MODERATORS);
  await saboteur.reportFalsely();
  await comeOnline(admin, author);
  expect([await server.db.keyringEntry.count(), await server.db.grant.count()]).toEqual([entries, grants]);
  expect([await admin.keyrings.badGrants(), await author.keyrings.badGrants()]).toEqual([blamedBefore, []]);
});

test("spoiling a team until the admin may rotate no more", async () => {
  const strict = await startTestServer({ RATE_LIMITS: "sharedKeyring=12/86400" });
  onTestFinished(() => strict.close());
  const [manager, saboteur] = [offline(await strict.admin()), saboteurOf(await strict.join("Moderator"))];
  await changeRole(manager, saboteur.session.member.id, "moderator");
  do {
    await saboteur.spoil(MODERATORS);
    await comeOnline(manager);
  } while ((await lastSignerOf(manager, MODERATORS)) === manager.member.id);

  const meanwhile = await post(await strict.join("Baker"), "Meanwhile");
  await changeRole(manager, saboteur.session.member.id, "member");
  await comeOnline(manager);
  await expect.poll(() => readPost(manager, meanwhile)).toBe("Meanwhile");
});

test("a request for a generation that the log does not give", async () => {
  const liar = lyingServer(server);
  const gardener = await join("Gardener", { connection: liar.connection });
  const [baker, tutor] = [await join("Baker"), await join("Tutor")];
  const retired = (await baker.keyrings.own()).keyring;
  await rotateKeys(baker);
  const group = await createGroup(gardener, { name: "Street", parties: [partyOf(baker)], rules: { history: false } });
  const generationId = (await gardener.keyrings.readers(group.subject)).keyring.id;
  await changeGroup(gardener, group, [{ type: "add", holders: [{ party: partyOf(tutor), role: "holder" }] }]);
  const addressFor = async (session) => ({
    generationId,
    party: partyOf(session),
    holderGenerationId: (await session.keyrings.own()).keyring.head.generation.id,
  });

  async function grantsSentFor(address) {
    liar.alter((value) => {
      if ("grantsDue" in value) value.grantsDue = true;
      if (Array.isArray(value.data) && value.data.length === 0) value.data.push(address);
    });
    await comeOnline(gardener);
    return liar.writes().length;
  }
  expect(await grantsSentFor(await addressFor(tutor))).toBe(0);
  expect(await grantsSentFor(await addressFor(admin))).toBe(0);
  expect(await grantsSentFor({ ...(await addressFor(baker)), holderGenerationId: retired.id })).toBe(0);
  expect(await grantsSentFor({ ...(await addressFor(tutor)), party: partyOf(baker) })).toBe(0);
  expect(await grantsSentFor(await addressFor(baker))).toBe(1);

  const grants = await server.db.grant.count();
  await baker.api.keyrings.grant.mutate({ grants: [useless(await addressFor(tutor))] });
  expect(await server.db.grant.count()).toBe(grants);
});

test("useless grants sent first with giveBackHistory", async () => {
  const { gardener, baker: before, saboteur, group } = await groupWithSaboteur();
  await sendMessage(gardener, group, { text: "Before" });
  await changeGroup(gardener, group, [
    { type: "rules", rules: { send: "all", add: "managers", edit: "managers", history: false } },
  ]);
  const baker = await reset(before);
  await afresh(gardener).keyrings.resets();
  await gardener.keyrings.accept(partyOf(baker), baker.vault.content.keyringId);
  offline(gardener);
  await gardener.keyrings.readmit(partyOf(baker), [group.subject]);

  expect(await saboteur.giveBackUselessHistory(partyOf(baker))).toBe(1);
  expect(await gardener.keyrings.hasLostHistory(partyOf(baker))).toBe(true);
  await comeOnline(baker, gardener);
  expect(await baker.keyrings.badGrants()).toEqual([{ signer: saboteur.party, subject: group.subject, count: 1 }]);
  // Giving back remains the other member's own decision.
  expect(await read(baker, group)).toEqual(["lost"]);

  await gardener.keyrings.giveBackHistory(partyOf(baker));
  expect(await read(baker, group)).toEqual(["Before"]);
  expect(await gardener.keyrings.hasLostHistory(partyOf(baker))).toBe(false);
});

test("more history than one change carries", async () => {
  let connected = true;
  const connection = server.connect((fetch) => (url, init) => {
    if (!connected && String(url).includes("keyrings.grantsDue")) throw new TypeError("The connection dropped");
    return fetch(url, init);
  });
  const [gardener, saboteur] = [await join("Gardener", { connection }), saboteurOf(await join("Tutor"))];
  const group = await createGroup(gardener, { name: "Street", parties: [saboteur.party] });
  await sendMessage(gardener, group, { text: "First" });
  const newcomers = [await join("Newcomer"), await join("Newcomer"), await join("Newcomer"), await join("Newcomer")];
  const rotations = limits.historyGrantsPerChange / newcomers.length + 30;
  await saboteur.storeRotations(server, group.subject, rotations);

  connected = false;
  const holders = newcomers.map((newcomer) => ({ party: partyOf(newcomer), role: "holder" }));
  await changeGroup(gardener, group, [{ type: "add", holders }]);
  const last = newcomers.at(-1);
  await sendMessage(last, group, { text: "Hello" });
  expect(await read(last, group)).toEqual(["waiting", "Hello"]);

  await comeOnline(saboteur.session);
  expect(await read(last, group)).toEqual(["First", "Hello"]);
  const where = { party: { in: newcomers.map(partyOf) } };
  expect(await server.db.grant.count({ where })).toBe((rotations + 1) * newcomers.length);
  expect(await server.db.historyDue.count({ where })).toBe(0);
});
