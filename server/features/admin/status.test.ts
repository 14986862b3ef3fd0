import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { deactivate, reactivate } from "@/client/admin/members";
import { openDirect, readHistory } from "@/client/chat/conversations";
import { createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import { readPayment, readStatement } from "@/client/ledger/payments";
import { partyOf } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";

let server, admin, baker, tutor;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
});
afterAll(() => server.close());

const codesOf = async (calls) => (await Promise.allSettled(calls)).map(({ reason }) => reason?.code);
const textsIn = async (reader, chat) =>
  (await readHistory(reader, chat.id)).entries
    .filter(({ type }) => type === "text")
    .map(({ opened }) => opened.content?.text);

const everyList = ["picker", "directory", "profile", "payees", "payee"];

/** The places where Baker comes across this member. */
async function listsWith({ member: { id, name } }) {
  const { api } = baker;
  const answers = {
    picker: api.members.search.query({ query: name }),
    directory: api.profiles.list.query({}),
    profile: api.profiles.get.query({ memberId: id }),
    payees: api.accounts.search.query({ query: name }),
    payee: api.accounts.payee.query({ id }),
    board: api.board.list.query({}),
  };
  const outcomes = await Promise.allSettled(Object.values(answers));
  return Object.keys(answers).filter((_, index) => JSON.stringify(outcomes[index].value ?? "").includes(id));
}

const whatTheySee = ({ api }) =>
  codesOf([
    api.members.search.query({ query: "" }),
    api.profiles.list.query({}),
    api.board.list.query({}),
    api.payments.statement.query({}),
    api.sealed.list.query({ kind: "message", field: "body" }),
    api.keyrings.fetch.query({ subjects: [partyOf(baker)] }),
  ]);

describe("someone awaiting approval", () => {
  let applicant;
  beforeAll(async () => {
    await admin.api.community.change.mutate({ signUp: "approval" });
    applicant = await server.join("Potter");
  });

  test("sees nothing, is in no list, and can be neither paid nor written to", async () => {
    expect(new Set(await whatTheySee(applicant))).toEqual(new Set(["forbidden"]));
    expect(await listsWith(applicant)).toEqual([]);
    const attempts = [
      pay(baker, { to: partyOf(applicant), amountMinutes: 30 }),
      openDirect(baker, partyOf(applicant)),
      createGroup(baker, { name: "Bread", parties: [partyOf(applicant)] }),
    ];
    expect(await codesOf(attempts)).toEqual(["not_found", "not_found", "not_found"]);
    expect((await admin.api.admin.attention.query()).awaitingApproval).toBe(1);
  });

  test("is erased by a rejection, and may ask again", async () => {
    await admin.api.admin.reject.mutate({ memberId: applicant.member.id });
    expect(new Set(await whatTheySee(applicant))).toEqual(new Set(["signed_out"]));
    expect(await server.db.credential.count({ where: { memberId: applicant.member.id } })).toBe(0);
    await expect(admin.api.admin.approve.mutate({ memberId: applicant.member.id })).rejects.toMatchObject({
      code: "member_status_changed",
    });
    applicant = await server.join("Potter");
  });

  test("is a member like any other once approved, and can then not be rejected", async () => {
    const memberId = applicant.member.id;
    await admin.api.admin.approve.mutate({ memberId });
    expect(await listsWith(applicant)).toEqual(everyList);
    const id = await pay(baker, { to: partyOf(applicant), amountMinutes: 30, text: "A bowl" });
    expect((await readPayment(applicant, id)).opened.content.text).toBe("A bowl");
    await expect(admin.api.admin.reject.mutate({ memberId })).rejects.toMatchObject({ code: "member_status_changed" });
  });
});

describe("a deactivated member", () => {
  let direct, group;
  const keyringOf = ({ subject }) => server.db.keyring.findUnique({ where: { liveSubject: subject } });

  beforeAll(async () => {
    direct = await openDirect(baker, partyOf(tutor));
    group = await createGroup(baker, { name: "Bread", parties: [partyOf(tutor), partyOf(admin)] });
    for (const chat of [direct, group]) await sendMessage(baker, chat, { text: "Before" });
    await pay(baker, { to: partyOf(tutor), amountMinutes: 90, text: "A lesson" });
    const post = { type: "offer", category: "food", title: "Lessons", content: "", endsOn: null };
    await tutor.api.board.create.mutate({ id: crypto.randomUUID(), ...post });
  });

  test("is signed out at once, is in no list, and cannot be paid", async () => {
    expect(await listsWith(tutor)).toEqual([...everyList, "board"]);
    await expect.poll(() => tutor.live.status).toBe("connected");
    await deactivate(admin, tutor.member.id);

    await expect.poll(() => tutor.live.status, { timeout: 20_000 }).toBe("signed_out");
    expect(new Set(await whatTheySee(tutor))).toEqual(new Set(["signed_out"]));
    await expect(server.signIn("Tutor")).rejects.toMatchObject({ code: "account_deactivated" });
    expect(await listsWith(tutor)).toEqual([]);
    expect(await codesOf([pay(baker, { to: partyOf(tutor), amountMinutes: 5 })])).toEqual(["account_closed"]);
  });

  test("is granted nothing once their circles have rotated", async () => {
    const before = await keyringOf(group);
    expect([before.stale, (await keyringOf(direct)).stale]).toEqual([true, true]);
    await sendMessage(baker, group, { text: "Meanwhile" });
    const { generationId } = await keyringOf(group);
    expect(generationId).not.toBe(before.generationId);
    const grants = await server.db.grant.findMany({ where: { generationId } });
    expect(grants.map(({ party }) => party).sort()).toEqual([partyOf(admin), partyOf(baker)].sort());
  });

  test("gets everything back on reactivation, but not their old sessions", async () => {
    await reactivate(admin, tutor.member.id);
    expect(new Set(await whatTheySee(tutor))).toEqual(new Set(["signed_out"]));
    tutor = await server.signIn("Tutor");
    expect(await listsWith(tutor)).toEqual([...everyList, "board"]);
    expect(await textsIn(tutor, group)).toEqual(["Before", "Meanwhile"]);
    await sendMessage(tutor, direct, { text: "Back again" });
    expect(await textsIn(baker, direct)).toEqual(["Before", "Back again"]);
    const [line] = (await readStatement(tutor)).payments;
    expect([line.balanceMinutes, line.opened.content.text]).toEqual([90, "A lesson"]);
  });
});
