import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { PART_BYTES } from "@/protocol/files/parts";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { person } from "@/protocol/party";
import { sealedFields } from "@/protocol/sealed/registry";
import { issueResetLink } from "@/server/core/auth/reset-links";
import { sweepFiles } from "@/server/features/files/sweep";
import { recordPastPayments } from "@/server/features/ledger/system-entries";
import { verifyLedger } from "@/server/features/ledger/verify";
import { transact } from "@/server/platform/db/client";
import { openStorage } from "@/server/platform/storage/storage";
import { addDocument, storedKeys } from "@/testing/files";
import { emailOf, testPassword } from "@/testing/members";
import { unzipped } from "@/testing/own-data";
import { startTestServer, type TestServer } from "@/testing/server";
import { resetWithNothing } from "../auth/recovery";
import { tokenIn } from "../auth/sign-up";
import { createPrivatePost } from "../board/private-posts";
import { openDirect } from "../chat/conversations";
import { changeGroup, createGroup } from "../chat/groups";
import { sendMessage } from "../chat/messages";
import { shareDocument } from "../files/documents";
import { uploadFile } from "../files/upload";
import { pay } from "../ledger/pay";
import { readRecords } from "../sealed/records";
import type { Session } from "../session";
import { deleteAccount } from "./delete-account";
import { findPlainRecords, sealPlainRecords } from "./seal-plain";

let server: TestServer;
let baker: Session;
let tutor: Session;
let group: Awaited<ReturnType<typeof createGroup>>;
const large = randomBytes(PART_BYTES + 9);
const storage = () => openStorage(server.services.settings);

async function everythingOf(session: Session) {
  const records = [];
  for (const field of sealedFields()) for await (const page of readRecords(session, field)) records.push(...page);
  return records;
}

beforeAll(async () => {
  server = await startTestServer();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
  const chat = await openDirect(baker, person(tutor.member.id));
  await sendMessage(baker, chat, { text: "Bread is ready\n== Tutor ==" });
  const attachment = await uploadFile(tutor, new File(["verbs"], "plan.txt"));
  await sendMessage(tutor, chat, { text: "Thanks", attachments: [attachment] });
  group = await createGroup(baker, { name: "Allotment", parties: [person(tutor.member.id)] });
  await sendMessage(baker, group, { text: "Who has a spade?" });
  await pay(tutor, { to: person(baker.member.id), amountMinutes: 90, text: "Two loaves" });
  await pay(baker, { to: person(tutor.member.id), amountMinutes: 30, text: "A lesson" });
  await createPrivatePost(baker, { title: "A worry", text: "The gate is loose" });
  const post = { type: "offer", category: "food", title: "Sourdough", content: "On Fridays", endsOn: null } as const;
  await baker.api.board.create.mutate({ id: crypto.randomUUID(), ...post });
  await shareDocument(baker, (await addDocument(baker, "plan.txt", large)).id, person(tutor.member.id));
  await addDocument(tutor, "diary.txt");
});
afterAll(() => server.close());

test("plain records are sealed in one step, say who sealed them, and leave no plain text", async () => {
  await server.configure({ encryptionByKind: { message: "optional" } });
  await sendMessage(tutor, await openDirect(tutor, person(baker.member.id)), {
    text: "zebra note",
    plainConfirmed: true,
  });
  await server.configure({ encryptionByKind: {} });
  const accounts = { fromAccountId: baker.member.id, toAccountId: tutor.member.id };
  const past = {
    id: crypto.randomUUID(),
    ...accounts,
    amountMinutes: 15,
    paidAt: new Date("2020-01-01"),
    text: "zebra fare",
  };
  await transact(server.db, (tx) => recordPastPayments(tx, [past], { alreadyInBalances: false }));
  const plainRows = () => server.db.$queryRaw`
    SELECT FROM (SELECT body FROM "Message" UNION ALL SELECT description FROM "Payment") stored
    WHERE position('zebra'::bytea IN body) > 0`;
  expect(await plainRows()).toHaveLength(2);

  const [found, foundByTutor] = [await findPlainRecords(baker), await findPlainRecords(tutor)];
  const progress: number[] = [];
  expect(await sealPlainRecords(baker, found, { onProgress: (done) => progress.push(done) })).toEqual([]);
  expect(progress).toEqual([1, 2]);
  expect(await sealPlainRecords(tutor, foundByTutor)).toEqual([]);

  expect(await plainRows()).toHaveLength(0);
  const sealed = (await everythingOf(tutor)).filter(({ opened }) => opened.ok && opened.mode === "sealedLater");
  expect(sealed.map(({ opened }) => opened)).toMatchObject(
    ["zebra note", "zebra fare"].map((text) => ({ authorId: baker.member.id, content: { text } })),
  );
});

describe("the archive", () => {
  test("holds all that the member can read, as text, and no key", async () => {
    const { archive, text, outcome } = await unzipped(baker);
    expect(outcome.missing).toEqual([]);
    expect(text("message.txt")).toContain("date · Baker\n    Bread is ready\n    == Tutor ==\n");
    expect(text("message.txt")).toContain("date · Tutor\n    Thanks\n    file filesName/plan.txt\n");
    expect(text("message.txt")).toContain("== Allotment ==\n\ndate · Baker\n    Who has a spade?");
    expect(text("payment.txt")).toContain("date · 1:30 · Tutor\n    Two loaves");
    expect(text("statementName.csv")).toContain("A lesson");
    expect(text("privatePost.txt")).toContain("The gate is loose");
    expect(text("postsName.txt")).toContain("On Fridays");
    expect(text("profileName.txt")).toContain(emailOf("Baker"));
    expect(text("filesName/plan.txt")).toBe("verbs");
    expect(large.equals(archive["filesName/plan (2).txt"]!)).toBe(true);
    expect(JSON.parse(text("records.json"))).toHaveLength((await everythingOf(baker)).length);
    expect(text("records.json")).not.toMatch(/"key"|diary/);
    expect(await server.db.auditEntry.count({ where: { action: "export.own_data", actorId: baker.member.id } })).toBe(
      1,
    );
  });

  test("leaves out files when asked to, and a damaged file with the reason", async () => {
    expect(Object.keys((await unzipped(tutor, false)).archive).join()).not.toContain("filesName");
    const { id } = await addDocument(tutor, "torn.txt");
    await storage().put(`${tutor.member.id}/${id}/0`, new Uint8Array(3));
    const { archive, text, outcome } = await unzipped(tutor);
    expect(outcome.missing).toMatchObject([{ what: "filesName", items: ["torn.txt"] }]);
    expect(archive).not.toHaveProperty(["filesName/torn.txt"]);
    expect(text("filesName/diary.txt")).toBe("diary.txt");
    expect(text("readmeName.txt")).toContain("- torn.txt: AppError: file_damaged");
  });
});

describe("deleting an account", () => {
  test("takes the password, and is refused to the last admin", async () => {
    await expect(deleteAccount(baker, { password: "not the password" })).rejects.toMatchObject({
      code: "wrong_password",
    });
    await expect(deleteAccount(await server.admin(), { password: testPassword })).rejects.toMatchObject({
      code: "last_admin",
    });
    expect(await server.db.member.count({ where: { status: "active" } })).toBe(3);
  });

  test("leaves an anonymous party, and everyone else's history still opens and verifies", async () => {
    const memberId = baker.member.id;
    const before = (await everythingOf(tutor)).filter(({ facts }) => facts.ownerId !== memberId);
    const otherDevice = await server.signIn("Baker");
    await baker.store.set("draft", "unsent");
    await deleteAccount(baker, { password: testPassword });

    const member = await server.db.member.findUniqueOrThrow({ where: { id: memberId } });
    expect(member).toMatchObject({ status: "deleted", name: "", searchName: "", email: null, emailIndex: null });
    await sweepFiles.run(server.ctx);
    const left = await Promise.all([
      server.db.credential.count({ where: { memberId } }),
      server.db.vault.count({ where: { memberId } }),
      server.db.post.count(),
      server.db.privatePost.count(),
      server.db.file.count({ where: { ownerId: memberId } }),
    ]);
    expect(left).toEqual([0, 0, 0, 0, 0]);
    expect(await storedKeys(storage(), memberId)).toEqual([]);
    expect(await baker.store.keys()).toEqual([]);
    await expect(otherDevice.api.files.allowance.query()).rejects.toMatchObject({ code: "signed_out" });
    await expect(server.signIn("Baker")).rejects.toMatchObject({ code: "sign_in_failed" });

    const balanceOf = async (id: string) =>
      (await server.db.account.findUniqueOrThrow({ where: { id } })).balanceMinutes;
    expect([await balanceOf(memberId), await balanceOf(COMMUNITY_ACCOUNT_ID)]).toEqual([0n, 45n]);
    expect(await verifyLedger(server.db)).toEqual([]);

    const newDevice = await server.signIn("Tutor");
    expect(before.filter(({ opened }) => opened.ok && opened.authorId === memberId).length).toBeGreaterThan(4);
    expect(before.every(({ opened }) => opened.ok)).toBe(true);
    expect(await everythingOf(newDevice)).toEqual(before);
    await sendMessage(newDevice, group, { text: "Carrying on" });
    await server.join("Baker");
  });
});

test("after a reset the archive counts and lists every record that did not open", async () => {
  const before = await server.join("Cook");
  const chat = await openDirect(before, person(tutor.member.id));
  for (const text of ["One", "Two"]) await sendMessage(before, chat, { text });
  await addDocument(before, "menu.txt");
  const link = await transact(server.db, (tx) => issueResetLink(tx, server.ctx, before.member.id));
  const { session } = await resetWithNothing(server.connect(), { token: tokenIn(link), password: testPassword });
  onTestFinished(() => session.close());

  const { text, outcome } = await unzipped(session);
  expect(outcome).toMatchObject({ records: 3, opened: 0 });
  expect(outcome.missing.map(({ what, why, items }) => [what, why, items.length])).toEqual([
    ["message", "why.lost", 2],
    ["document", expect.stringMatching(/^why\./), 1],
  ]);
  expect(text("readmeName.txt")).toMatch(
    /missing 3\n\nmessage \(2\)\n(- date · (Cook and Tutor|Tutor and Cook): why.lost\n){2}/,
  );
});

test("the archive names a group that the member has left, and no file of a deleted member", async () => {
  const [nurse, lodger] = [await server.join("Nurse"), await server.join("Lodger")];
  const party = person(nurse.member.id);
  const house = await createGroup(lodger, { name: "House", parties: [party] });
  await sendMessage(lodger, house, { text: "", attachments: [await uploadFile(lodger, new File(["x"], "lease.txt"))] });
  await changeGroup(lodger, house, [{ type: "remove", party }]);
  await deleteAccount(lodger, { password: testPassword });

  const { text, outcome } = await unzipped(nurse);
  expect(text("message.txt")).toMatch(/^== House ==\n\n.*\n {4}removedFiles 1\n$/);
  expect(text("records.json") + text("readmeName.txt")).not.toContain("lease");
  expect(outcome.missing).toEqual([]);
});
