import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { changeEmail } from "@/client/auth/account";
import { tokenIn } from "@/client/auth/sign-up";
import { pay } from "@/client/ledger/pay";
import { readPayment, readStatement } from "@/client/ledger/payments";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { limits } from "@/protocol/limits";
import { person } from "@/protocol/party";
import { transact } from "@/server/platform/db/client";
import { startDns } from "@/testing/dns";
import { expectedMembers, manyMembers, memberFiles, upload } from "@/testing/import-files";
import { balanceOf, refusal } from "@/testing/ledger";
import { startMailbox } from "@/testing/mailbox";
import { testPassword } from "@/testing/members";
import { startTestServer } from "@/testing/server";
import { eraseMember } from "../admin/erase";
import { verifyLedger } from "../ledger/verify";

let server, dns, admin, gardener;

beforeAll(async () => {
  dns = await startDns();
  server = await startTestServer({ DNS_SERVERS: dns.address });
  admin = await server.admin();
  gardener = await server.join("Gardener");
});
afterEach(async () => expect(await verifyLedger(server.db)).toEqual([]));
afterAll(async () => {
  await server.close();
  dns.close();
});

const members = (file, options = {}) => admin.api.import.members.mutate({ file: upload(file), ...options });
const payments = (rows, history?) =>
  admin.api.import.payments.mutate({ file: upload(`Date,From,To,Amount,Description\n${rows}`), answers: { history } });
const list = (...rows) => ["Name,Email,Balance", ...rows].join("\n");
const problemsIn = ({ problems }) => problems.map(({ line, code }) => [line, code]);
const memberNamed = (name) => server.db.member.findFirstOrThrow({ where: { name } });
const balance = async (id) => Number((await server.db.account.findUniqueOrThrow({ where: { id } })).balanceMinutes);
const balanceNamed = async (name) => balance((await memberNamed(name)).id);
const stored = () =>
  Promise.all(["member", "payment", "invitation", "importedMember", "outgoingMail"].map((of) => server.db[of].count()));

describe("members", () => {
  let links;

  test("come with their balances, against the community's account, once a preview has changed nothing", async () => {
    const before = await stored();
    const counts = { added: 4, totalMinutes: 195 };
    expect(await members(memberFiles.plain, { preview: true })).toMatchObject({ ready: true, imported: false, counts });
    expect(await stored()).toEqual(before);

    ({ links } = await members(memberFiles.timeOverflow));
    expect(links.map(({ name }) => name)).toEqual(expectedMembers.map(({ name }) => name));
    for (const { balanceMinutes, ...details } of expectedMembers) {
      expect(await memberNamed(details.name)).toMatchObject({ ...details, status: "invited" });
      expect(await balanceNamed(details.name)).toBe(balanceMinutes);
    }
    expect((await memberNamed("Bike Repair")).locale).toBe("es");
    expect(await balance(COMMUNITY_ACCOUNT_ID)).toBe(-195);
    expect(await server.db.payment.count({ where: { type: "opening", description: null } })).toBe(3);
    const entries = await server.db.auditEntry.findMany({ where: { action: "import.members" } });
    expect(entries).toMatchObject([{ actorId: admin.member.id }]);
    expect(JSON.parse(entries[0].details)).toMatchObject(counts);
  });

  test("can be paid before they sign up, and read the description once access arrives", async () => {
    const { id: memberId } = await memberNamed("No Email Yet");
    const id = await pay(gardener, { to: person(memberId), amountMinutes: 20, text: "Watering the beans" });
    gardener.close();
    const newcomer = await server.join("Newcomer", { invitation: tokenIn(links.at(-1).url) });
    expect([newcomer.member.id, await balanceOf(newcomer)]).toEqual([memberId, 110]);
    expect((await readPayment(newcomer, id)).opened).toMatchObject({ ok: false, reason: "waiting" });

    gardener = await server.signIn("Gardener");
    await gardener.keyrings.upkeep();
    await expect
      .poll(async () => (await readPayment(newcomer, id)).opened)
      .toMatchObject({ content: { text: "Watering the beans" } });
  });

  test("are not added again in any form, though one has changed their name and one is deleted", async () => {
    await server.join("Bikes", { invitation: tokenIn(links[0].url) });
    const { id } = await memberNamed("Bikes");
    await transact(server.db, (tx) => eraseMember(tx, server.ctx, id));
    const before = await stored();
    for (const file of [...Object.values(memberFiles), memberFiles.plain.replaceAll(",06", ",6")]) {
      expect(await members(file)).toMatchObject({ imported: true, counts: { added: 0, skipped: 4 }, links: [] });
    }
    expect(await stored()).toEqual(before);
  });

  test("are added once when a file is sent three times at once", async () => {
    const reports = await Promise.all([1, 2, 3].map(() => members(list("Potter,,3"))));
    expect(reports.map(({ counts }) => counts.added).sort()).toEqual([0, 0, 1]);
  });

  test("are not added at all if one row has a problem, or the database fails at the last step", async () => {
    const before = await stored();
    const report = await members(list("Weaver,,1", "Potter,,4", "Cook,cook,1"));
    expect(problemsIn(report)).toEqual([
      [3, "otherBalance"],
      [4, "badEmail"],
    ]);
    const { pool } = server.services;
    await pool.query(`ALTER TABLE "AuditEntry" ADD CONSTRAINT broken CHECK (action <> 'import.members') NOT VALID`);
    expect(await refusal(members(list("Weaver,,1")))).not.toBe("accepted");
    await pool.query(`ALTER TABLE "AuditEntry" DROP CONSTRAINT broken`);
    expect(await stored()).toEqual(before);
  });

  test("who are here already get their balance once, and a namesake is asked about", async () => {
    const file = list("admin,ADMIN@example.test,2", "gardener,,1");
    expect(await members(file)).toMatchObject({ imported: false, questions: [{ topic: "namesakes", line: 3 }] });
    expect((await members(file, { answers: { namesakes: "different" }, preview: true })).counts.added).toBe(1);
    await members(file, { answers: { namesakes: "same" } });
    expect(await members(file)).toMatchObject({ imported: true, counts: { skipped: 2 } });
    expect([await balanceOf(admin), await balanceOf(gardener)]).toEqual([120, 40]);
    expect(problemsIn(await members(list("gardener,,1", "Gardener,gardener@example.test,1")))).toEqual([
      [3, "sameMember"],
    ]);
  });

  test("whose address a member has taken under another name are each pointed out, until the admin answers", async () => {
    const [first, second] = [await server.join("Mason"), await server.join("Roofer")];
    await changeEmail(second, { password: testPassword, email: "neighbour@example.test" });
    const file = list("The Mason,mason@example.test,1", "Neighbour,neighbour@example.test,40");
    const report = await members(file);
    expect(report).toMatchObject({ imported: false, questions: [{ topic: "otherNames" }] });
    expect(problemsIn(report)).toEqual([
      [2, "otherName"],
      [3, "otherName"],
    ]);

    const corrected = list("The Mason,mason@example.test,1");
    await members(corrected, { answers: { otherNames: "same" } });
    expect([await balanceOf(first), await balanceOf(second)]).toEqual([60, 0]);
    expect(await members(corrected)).toMatchObject({ imported: true, questions: [] });
  });

  test("get a wrong balance corrected after a reversal, or after their invitation is withdrawn", async () => {
    const { id: memberId } = await memberNamed("Potter");
    const opening = await server.db.payment.findFirstOrThrow({ where: { toAccountId: memberId } });
    await admin.api.payments.reverse.mutate({ paymentId: opening.id, reason: "mistake" });
    expect((await members(list("Potter,,3"))).counts.skipped).toBe(1);
    await members(list("Potter,,4"));
    expect(await balance(memberId)).toBe(240);
    await admin.api.admin.withdrawInvitation.mutate({ memberId });
    await members(list("Potter,,5"));
    expect(await balanceNamed("Potter")).toBe(300);
  });

  test("can be invited again, which voids their last link", async () => {
    const renewed = await members(memberFiles.plain, { inviteAgain: true });
    expect(renewed.links.map(({ name }) => name)).toEqual(["Crèche, North", "Panadería"]);
    expect(await refusal(server.join("Crèche", { invitation: tokenIn(links[1].url) }))).toBe("link_invalid");
  });

  test("in a file past the limit get advice", async () => {
    expect(problemsIn(await members(Buffer.alloc(limits.importFileBytes + 1, "x")))).toEqual([[null, "tooLarge"]]);
  });
});

describe("past payments", () => {
  let tutor;
  const history =
    "2024-03-01,Tutor,cook@example.test,1,Soup\n".repeat(2) + "2024-02-01 09:30,Community,tutor,5,Welcome";

  beforeAll(async () => {
    await server.configure({ timeZone: "Europe/Amsterdam" });
    const { links } = await members(list("Tutor,,3", "Cook,cook@example.test,2", "Joiner,,"));
    tutor = await server.join("Teacher", { invitation: tokenIn(links[0].url) });
  });

  test("wait for the word on whether the balances include them, and then leave those as they are", async () => {
    expect(await payments(history)).toMatchObject({ imported: false, questions: [{ topic: "history" }] });
    expect((await payments(history, "included")).counts).toEqual({ added: 3, skipped: 0, totalMinutes: 420 });
    expect([await balanceOf(tutor), await balanceNamed("Cook")]).toEqual([180, 120]);
    expect((await readStatement(tutor)).payments.toReversed()).toMatchObject([
      { paidAt: "2024-02-01T08:30:00.000Z", imported: true, opened: { content: { text: "Welcome" } } },
      { paidAt: "2024-03-01T11:00:00.000Z", amountMinutes: 60 },
      { paidAt: "2024-03-01T11:00:00.000Z", amountMinutes: 60 },
      { type: "carry", amountMinutes: 180 },
      { type: "opening", amountMinutes: 180 },
    ]);
    expect(await server.db.auditEntry.count({ where: { action: "import.payments" } })).toBe(1);
  });

  test("can be sealed by an owner", async () => {
    const field = { kind: "payment", field: "description" };
    const { records } = await tutor.api.sealed.list.query({ ...field, plainOnly: true });
    expect(records).toHaveLength(3);
    const record = records.at(-1);
    const content = { text: "Welcome" };
    const envelope = await tutor.sealing.seal(paymentDescription, record, content, { later: true, revision: 1 });
    await tutor.api.sealed.sealPlain.mutate({ ...field, id: record.id, envelope });
    const { description } = await server.db.payment.findUniqueOrThrow({ where: { id: record.id } });
    expect(Buffer.from(description).includes("Welcome")).toBe(false);
    expect((await readPayment(tutor, record.id)).opened).toMatchObject({ content });
  });

  test("are recognised however they are spelt, so that a longer file adds only its new rows", async () => {
    const respelt =
      "1 Feb 2024,Test Community,Teacher,5:00,\n" + "1 mrt 2024,teacher@example.test,COOK,60 min,\n".repeat(2);
    const { counts } = await payments(`${respelt}2024-04-01,Tutor,Joiner,0.5,Shelf`, "add");
    expect(counts).toEqual({ added: 1, skipped: 3, totalMinutes: 30 });
    expect([await balanceOf(tutor), await balanceNamed("Joiner")]).toEqual([150, 30]);
  });

  test("that moved a balance are not counted again by a later opening balance", async () => {
    expect(problemsIn(await members(list("Joiner,,0:30")))).toEqual([[2, "historyCounted"]]);
  });

  test("do not go to a member who is named like the community", async () => {
    await server.join("Tijdbank");
    expect(problemsIn(await payments("2024-05-01,Tutor,Tijdbank,1,", "add"))).toEqual([[2, "ambiguousParty"]]);
  });

  test("are all refused if one names no single open account", async () => {
    await members(list("Cook,second-cook@example.test,"), { answers: { namesakes: "different" } });
    const before = await stored();
    const rows = ["Joiner", "Nobody", "Cook", "Teacher", "Bike Repair"].map((to) => `2024-05-01,Tutor,${to},1,`);
    expect(problemsIn(await payments(rows.join("\n"), "add"))).toEqual([
      [3, "unknownParty"],
      [4, "ambiguousParty"],
      [5, "sameAccount"],
      [6, "closedAccount"],
    ]);
    expect(await stored()).toEqual(before);
  });
});

test("only an admin imports", async () => {
  for (const kind of ["members", "payments"]) {
    expect(await refusal(gardener.api.import[kind].mutate({ file: upload(list("Spy,,9")) }))).toBe("forbidden");
  }
});

test("with mail on, invitations go out in batches, and only those without an address get a link", async () => {
  const mailbox = await startMailbox();
  await admin.api.mail.save.mutate(mailbox.settings);
  expect(problemsIn(await members(list("Typist,typist@exmaple.test,1")))).toEqual([[2, "emailDomain"]]);
  const { links } = await members(list("Singer,singer@example.test,1", "Dancer,,1"));
  expect(links).toMatchObject([{ name: "Dancer" }]);
  await expect.poll(() => mailbox.received, { timeout: 30_000 }).toMatchObject([{ to: ["singer@example.test"] }]);
  const singer = await server.join("Singer", { invitation: tokenIn(/http\S+/.exec(mailbox.received[0].body)[0]) });
  expect(await balanceOf(singer)).toBe(60);

  expect((await members(manyMembers(120))).counts).toMatchObject({ added: 120, mailed: 108 });
  const { rows } = await server.services.pool.query(
    `SELECT jsonb_array_length(data->'data') AS mails FROM pgboss.job
     WHERE name = 'release-invitations' AND start_after > created_on + interval '30 seconds'`,
  );
  expect(rows).toEqual([{ mails: 8 }]);
  await mailbox.close();
});
