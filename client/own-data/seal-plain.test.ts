import { afterAll, beforeAll, expect, test } from "vitest";
import { privatePostBody, privateReplyBody } from "@/protocol/board/kinds";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { person } from "@/protocol/party";
import { profileNote } from "@/protocol/profiles/kinds";
import { kinds } from "@/protocol/sealed/registry";
import { recordPastPayments } from "@/server/features/ledger/system-entries";
import { verifyLedger } from "@/server/features/ledger/verify";
import { transact } from "@/server/platform/db/client";
import { dumpDatabase } from "@/testing/dump";
import { addDocument } from "@/testing/files";
import { generousRateLimits } from "@/testing/generous-limits";
import { testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { createPrivatePost, replyToPrivatePost } from "../board/private-posts";
import { openDirect } from "../chat/conversations";
import { createGroup } from "../chat/groups";
import { react, sendMessage } from "../chat/messages";
import { pay } from "../ledger/pay";
import { requestPayment } from "../ledger/requests";
import { loadProfileNote } from "../profiles/note";
import type { Session } from "../session";
import { deleteAccount } from "./delete-account";
import { findPlainRecords, sealPlainRecords } from "./seal-plain";

let server: TestServer;
let baker: Session;
let tutor: Session;

beforeAll(async () => {
  server = await startTestServer();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
});
afterAll(() => server.close());

/** The member, choosing each time to write without encryption. */
function plainly(session: Session): Session {
  const seal: Session["sealing"]["seal"] = (field, record, content, options) =>
    session.sealing.seal(field, record, content, { ...options, plainConfirmed: true });
  return { ...session, sealing: { ...session.sealing, seal } };
}

function importPayments(fromAccountIds: string[], text: string) {
  const payments = fromAccountIds.map((fromAccountId) => ({
    id: crypto.randomUUID(),
    fromAccountId,
    toAccountId: baker.member.id,
    amountMinutes: 15,
    paidAt: new Date("2020-01-01"),
    text,
  }));
  return transact(server.db, (tx) => recordPastPayments(tx, payments, { alreadyInBalances: false }));
}

test("every kind is plain only while the policy allows, and all but reactions are sealed in one step", async () => {
  const writer = plainly(baker);
  const other = person(tutor.member.id);
  const chat = await openDirect(baker, other);
  const { id: messageId } = await sendMessage(tutor, chat, { text: "Sealed" });
  const post = await createPrivatePost(baker, { title: "Sealed", text: "" });
  const writes = [
    () => sendMessage(writer, chat, { text: "zebra" }),
    () => react(writer, chat, messageId, "🦓"),
    () => createGroup(writer, { name: "zebra", parties: [other] }),
    () => pay(writer, { to: other, amountMinutes: 30, text: "zebra" }),
    () => requestPayment(writer, { payer: other, amountMinutes: 30, text: "zebra" }),
    () => createPrivatePost(writer, { title: "zebra", text: "" }),
    () => replyToPrivatePost(writer, post, "zebra"),
    async () => (await loadProfileNote(writer, baker.member.id)).save("zebra"),
    () => addDocument(writer, "zebra.txt"),
  ];
  for (const write of writes) await expect(write()).rejects.toMatchObject({ code: "encryption_required" });
  await server.configure({ encryptionEnabled: false });
  for (const write of writes) await write();
  await server.configure({ encryptionEnabled: true });

  const found = await findPlainRecords(baker);
  // One note stands for all, since they share their code.
  const tried = kinds.filter(({ fields }) => fields.some((field) => !field.isNote || field === profileNote));
  expect(found.map(({ field }) => field.kind)).toEqual(
    tried.map(({ name }) => name).filter((name) => name !== "reaction"),
  );
  const plainTexts = async () =>
    (await dumpDatabase(server.services.pool)).split(Buffer.from("zebra").toString("hex")).length - 1;
  expect(await plainTexts()).toBe(writes.length - 1);
  expect(await sealPlainRecords(baker, found)).toEqual([]);
  expect(await plainTexts()).toBe(0);
  expect(await findPlainRecords(baker)).toEqual([]);
});

test("imported payments are sealed also with the community, someone invited and someone who has gone", async () => {
  await (await server.admin()).api.admin.invite.mutate({ name: "Newcomer" });
  const invited = await server.db.member.findFirstOrThrow({ where: { status: "invited" } });
  const leaver = await server.join("Leaver");
  await importPayments([COMMUNITY_ACCOUNT_ID, invited.id, leaver.member.id], "Old work");
  await deleteAccount(leaver, { password: testPassword });

  const found = await findPlainRecords(baker);
  expect(found).toHaveLength(3);
  expect(await sealPlainRecords(baker, found)).toEqual([]);
  expect(await findPlainRecords(baker)).toEqual([]);
  expect(await verifyLedger(server.db)).toEqual([]);
});

test("sealing many records waits out the rate limit", async () => {
  await importPayments(Array(30).fill(tutor.member.id), "Lessons");
  const found = await findPlainRecords(baker);
  await server.restart({ RATE_LIMITS: "general=10/1" });
  expect(await sealPlainRecords(baker, found)).toEqual([]);
  await server.restart({ RATE_LIMITS: generousRateLimits });
  expect(await findPlainRecords(baker)).toEqual([]);
});

test("only its author seals a private post or a reply", async () => {
  const admin = await server.admin();
  await server.configure({ encryptionEnabled: false });
  const post = await createPrivatePost(plainly(tutor), { title: "A complaint", text: "" });
  await replyToPrivatePost(plainly(admin), post, "An answer");
  await server.configure({ encryptionEnabled: true });

  for (const [field, author, other] of [
    [privateReplyBody, admin, tutor],
    [privatePostBody, tutor, admin],
  ]) {
    const offeredTo = async (reader) => (await findPlainRecords(reader)).filter((record) => record.field === field);
    const [record] = await offeredTo(author);
    const envelope = await other.sealing.seal(
      field,
      record,
      { ...record.content, text: "Other words" },
      { later: true, revision: 1 },
    );
    const sealing = other.api.sealed.sealPlain.mutate({ kind: field.kind, field: field.name, id: record.id, envelope });
    await expect(sealing).rejects.toMatchObject({ code: "not_found" });
    expect(await offeredTo(other)).toEqual([]);
    expect(await sealPlainRecords(author, [record])).toEqual([]);
    expect(await offeredTo(author)).toEqual([]);
  }
});
