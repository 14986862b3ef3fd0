import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { signUp, tokenIn } from "@/client/auth/sign-up";
import { readDealings } from "@/client/ledger/dealings";
import { forgetOrder, interruptedOrders, keepOrder } from "@/client/ledger/kept-orders";
import { refundOrder } from "@/client/ledger/order";
import { pay, sendOrder } from "@/client/ledger/pay";
import { readPayment } from "@/client/ledger/payments";
import { orderForRequest, readRequest, requestPayment, sendRequest } from "@/client/ledger/requests";
import { createOrganisation } from "@/client/organisations/organisations";
import { ledgerTopic } from "@/protocol/ledger/payment";
import { ADMINS, person } from "@/protocol/party";
import { balanceOf, lineOf, partyOf, refusal, sealLine } from "@/testing/ledger";
import { testPassword } from "@/testing/members";
import { startTestServer } from "@/testing/server";
import { verifyLedger } from "../verify";

let server, admin, baker, gardener, tutor;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  [baker, gardener, tutor] = [await server.join("Baker"), await server.join("Gardener"), await server.join("Tutor")];
});
afterEach(async () => expect(await verifyLedger(server.db)).toEqual([]));
afterAll(() => server.close());

const bakerPays = (other, minutes, text?) => lineOf(partyOf(baker), partyOf(other), minutes, text);
const make = (session, payment, input = {}) => session.api.payments.make.mutate({ payments: [payment], ...input });
const countOf = (...lines) => server.db.payment.count({ where: { id: { in: lines.map(({ id }) => id) } } });
const setLimits = ({ member }, limits = {}) =>
  admin.api.accounts.setLimits.mutate({ id: member.id, floorMinutes: null, ceilingMinutes: null, ...limits });

test("a payment moves both balances, arrives live and opens for its two sides only", async () => {
  const events = [];
  gardener.live.on(ledgerTopic, (event) => events.push(event));
  await expect.poll(() => gardener.live.status).toBe("connected");
  const id = await pay(baker, { to: partyOf(gardener), amountMinutes: 90, text: "Pruning", reference: "P-1" });

  expect([await balanceOf(baker), await balanceOf(gardener)]).toEqual([-90, 90]);
  await expect.poll(() => events).toMatchObject([{ event: "paid", id }]);
  expect((await readPayment(gardener, id)).opened).toMatchObject({
    authorId: baker.member.id,
    content: { text: "Pruning", reference: "P-1" },
  });
  expect(await refusal(readPayment(tutor, id))).toBe("not_found");
  expect(await admin.api.payments.get.query({ id })).toMatchObject({
    payment: { amountMinutes: 90, description: null },
    keys: { grants: [] },
  });
});

describe("the API refuses", () => {
  test.each([0, -5, 1.5, 600_001, 1e20, "5"])("an amount of %j", async (amountMinutes) => {
    const payment = await sealLine(baker, bakerPays(gardener, 5));
    expect(await refusal(make(baker, { ...payment, amountMinutes }))).toBe("invalid_input");
  });

  test("an amount other than the one signed", async () => {
    const payment = await sealLine(baker, bakerPays(gardener, 5));
    expect(await refusal(make(baker, { ...payment, amountMinutes: 6 }))).toBe("verification_failed");
  });

  test("paying oneself", async () => {
    expect(await refusal(sendOrder(baker, [bakerPays(baker, 5)]))).toBe("same_account");
  });

  test("someone else's account", async () => {
    const theirs = await sealLine(baker, bakerPays(gardener, 5));
    expect(await refusal(make(gardener, theirs))).toBe("not_found");
    expect(await refusal(make(gardener, theirs, { actingFor: partyOf(baker) }))).toBe("forbidden");
    const inOwnName = { ...bakerPays(gardener, 5), fromAccountId: tutor.member.id };
    expect(await refusal(sendOrder(baker, [inOwnName]))).toBe("not_found");
  });

  test("issuing and withdrawing by anyone but an admin", async () => {
    expect(await refusal(sendOrder(baker, [{ ...bakerPays(gardener, 5), type: "issue" }]))).toBe("invalid_input");
    const taking = { ...lineOf(partyOf(gardener), partyOf(baker), 5), type: "withdrawal" };
    expect(await refusal(sendOrder(baker, [taking]))).toBe("invalid_input");
    const issue = await sealLine(admin, { ...lineOf(ADMINS, partyOf(baker), 5), type: "issue" });
    expect(await refusal(make(baker, issue, { actingFor: ADMINS }))).toBe("forbidden");
  });
});

test("an admin issues and withdraws hours, signed for the community", async () => {
  await pay(admin, { from: ADMINS, to: partyOf(tutor), type: "issue", amountMinutes: 1000 });
  const id = await pay(admin, {
    from: partyOf(tutor),
    to: ADMINS,
    type: "withdrawal",
    amountMinutes: 100,
    text: "Dues",
  });
  expect([await balanceOf(tutor), await balanceOf(admin, ADMINS)]).toEqual([900, -900]);
  expect((await readPayment(tutor, id)).opened).toMatchObject({ writtenAs: ADMINS, content: { text: "Dues" } });
});

test("a refusal says the most that can be paid, and no more", async () => {
  const room = 600 + (await balanceOf(baker));
  const floor = await sendOrder(baker, [bakerPays(gardener, room + 1)]).catch((error) => error);
  expect([floor.code, floor.details.mostMinutes]).toEqual(["floor_reached", room]);

  await setLimits(tutor, { ceilingMinutes: (await balanceOf(tutor)) + 20 });
  const ceiling = await sendOrder(baker, [bakerPays(tutor, 21)]).catch((error) => error);
  expect([ceiling.code, ceiling.details]).toEqual([
    "ceiling_reached",
    { mostMinutes: 20, most: "0:20", name: "Tutor" },
  ]);
  await sendOrder(baker, [bakerPays(tutor, 20)]);
  await setLimits(tutor);
});

test("several people are paid together or not at all", async () => {
  const room = 600 + (await balanceOf(baker));
  const tooMuch = [bakerPays(gardener, room), bakerPays(tutor, 1)];
  expect(await refusal(sendOrder(baker, tooMuch))).toBe("floor_reached");
  expect(await countOf(...tooMuch)).toBe(0);
  const order = [bakerPays(gardener, 7), bakerPays(tutor, 8)];
  await sendOrder(baker, order);
  expect(await countOf(...order)).toBe(2);
});

test("taps and retries make one payment, and its id serves no other", async () => {
  const before = await balanceOf(baker);
  const line = bakerPays(gardener, 11, "Once");
  await Promise.all([sendOrder(baker, [line]), sendOrder(baker, [line])]);
  await sendOrder(baker, [line]);
  expect(await refusal(sendOrder(baker, [{ ...line, amountMinutes: 12 }]))).toBe("id_reused");
  expect(await refusal(sendOrder(baker, [{ ...line, content: { text: "Twice" } }]))).toBe("id_reused");
  expect(await balanceOf(baker)).toBe(before - 11);
});

describe("an order that got no answer", () => {
  let device, lose;
  beforeAll(async () => {
    const connection = server.connect((fetch) => async (url, init) => {
      if (!lose || !/payments\.make|requests\.create|organisations\.create/.test(String(url))) return fetch(url, init);
      if (lose === "answer") await fetch(url, init);
      throw new TypeError("fetch failed");
    });
    device = await server.signIn("Baker", { connection });
  });

  async function losing(what, send) {
    lose = what;
    expect(await refusal(send())).toBe("offline");
    lose = null;
  }
  const outcomes = async () =>
    Object.fromEntries(
      (await interruptedOrders(device)).map(({ order, outcome }) => [order[0].amountMinutes, outcome]),
    );

  test("is remembered, with what became of it", async () => {
    const [arrived, lost] = [bakerPays(gardener, 13), bakerPays(gardener, 14)];
    await losing("answer", () => sendOrder(device, [arrived]));
    await losing("request", () => sendOrder(device, [lost]));
    expect(await outcomes()).toEqual({ 13: "made", 14: "notMade" });
    for (const line of [arrived, lost]) await sendOrder(device, [line]);
    expect(await countOf(arrived, lost)).toBe(2);
    expect(await outcomes()).toEqual({});
  });

  test("cannot be finished once it has been entered again", async () => {
    const [first, second] = [bakerPays(tutor, 2), bakerPays(tutor, 2)];
    await losing("request", () => sendOrder(device, [first]));
    await sendOrder(device, [second]);
    expect([await countOf(first), await countOf(second), await outcomes()]).toEqual([0, 1, {}]);
  });

  test("is not repeated unasked if it arrived, however long ago", async () => {
    const [first, second] = [bakerPays(tutor, 3), bakerPays(tutor, 3)];
    await losing("answer", () => sendOrder(device, [first]));
    // The server is not asked, so its window for duplicates plays no part.
    lose = "request";
    expect(await refusal(sendOrder(device, [second]))).toBe("possible_duplicate");
    lose = null;
    await sendOrder(device, [second], { repeatConfirmed: true });
    expect([await countOf(first, second), await outcomes()]).toEqual([2, {}]);
  });

  test("is replaced by its correction, unless it arrived", async () => {
    const lost = bakerPays(tutor, 4);
    await losing("request", () => sendOrder(device, [lost]));
    await sendOrder(device, [{ ...lost, amountMinutes: 5 }]);
    expect([(await readPayment(baker, lost.id)).amountMinutes, await outcomes()]).toEqual([5, {}]);

    const arrived = [bakerPays(tutor, 6), bakerPays(gardener, 6)];
    await losing("answer", () => sendOrder(device, arrived));
    expect(await refusal(sendOrder(device, [arrived[0]]))).toBe("id_reused");
    expect(await outcomes()).toEqual({ 6: "made" });
    await forgetOrder(device, arrived);
  });

  test("is not offered for finishing if it was left under other keys", async () => {
    const order = [bakerPays(tutor, 7)];
    await device.store.set(`payment-order:${order[0].id}`, { version: 1, order });
    expect(await outcomes()).toEqual({ 7: "notMade" });
    await keepOrder({ ...device, vault: { accountKey: new Uint8Array(32) } }, order);
    expect(await outcomes()).toEqual({ 7: "doubtful" });
  });

  test("has its like in a request, which is sent once and never passed off as its correction", async () => {
    const line = lineOf(partyOf(tutor), partyOf(baker), 8);
    await losing("answer", () => sendRequest(device, line));
    await sendRequest(device, line);
    expect(await refusal(sendRequest(device, { ...line, amountMinutes: 9 }))).toBe("id_reused");
  });

  test("has its like in founding an organisation", async () => {
    const id = crypto.randomUUID();
    await losing("answer", () => createOrganisation(device, { id, name: "Bakery" }));
    expect(await createOrganisation(device, { id, name: "Bakery", about: "Bread" })).toBe(id);
    expect(await server.db.organisation.findMany()).toMatchObject([{ id, about: "Bread" }]);
  });
});

test("an identical payment asks first, and one with another description does not", async () => {
  await sendOrder(baker, [bakerPays(gardener, 15, "Weeding")]);
  await sendOrder(baker, [bakerPays(gardener, 15, "Mowing")]);
  const again = bakerPays(gardener, 15, "Weeding");
  expect(await refusal(sendOrder(baker, [again]))).toBe("possible_duplicate");
  await sendOrder(baker, [again], { repeatConfirmed: true });
  expect(await countOf(again)).toBe(1);
});

test("a payment is corrected at most once, by its receiver or an admin", async () => {
  const before = await balanceOf(baker);
  const line = bakerPays(gardener, 16);
  await sendOrder(baker, [line]);
  expect(await refusal(sendOrder(gardener, refundOrder({ ...line, amountMinutes: 15 })))).toBe("not_found");
  const reverse = (paymentId) => admin.api.payments.reverse.mutate({ paymentId, reason: "mistake" });
  const attempts = [sendOrder(gardener, refundOrder(line)), sendOrder(gardener, refundOrder(line)), reverse(line.id)];
  expect((await Promise.all(attempts.map(refusal))).sort()).toEqual([
    "accepted",
    "already_corrected",
    "already_corrected",
  ]);
  expect(await balanceOf(baker)).toBe(before);

  const correction = await readPayment(baker, (await readPayment(baker, line.id)).correctionId);
  expect(await refusal(reverse(correction.id))).toBe("not_correctable");
  expect(await refusal(sendOrder(baker, refundOrder(correction)))).toBe("not_correctable");
});

test("a request is paid once, as asked, or declined", async () => {
  const ask = (text) => requestPayment(gardener, { payer: partyOf(tutor), amountMinutes: 17, text });
  const { request } = await readRequest(tutor, await ask("Seedlings"));
  expect(await refusal(sendOrder(tutor, orderForRequest({ ...request, amountMinutes: 1 })))).toBe("not_found");
  await sendOrder(tutor, orderForRequest(request));
  expect(await refusal(sendOrder(tutor, orderForRequest(request)))).toBe("request_closed");
  expect(await refusal(gardener.api.requests.close.mutate({ id: request.id }))).toBe("request_closed");

  const declined = (await readRequest(tutor, await ask("Compost"))).request;
  await tutor.api.requests.close.mutate({ id: declined.id });
  expect(await refusal(sendOrder(tutor, orderForRequest(declined)))).toBe("request_closed");
  expect((await readDealings(gardener, partyOf(gardener), partyOf(tutor), 50)).items).toMatchObject([
    { payment: { requestId: request.id, opened: { content: { text: "Seedlings" } } } },
    { request: { status: "declined", opened: { content: { text: "Compost" } } } },
  ]);
});

test("someone who has never signed in is paid, and reads it once access arrives", async () => {
  const { memberId, url } = await admin.api.admin.invite.mutate({ name: "Cyclist" });
  const id = await pay(gardener, { to: person(memberId), amountMinutes: 18, text: "Mending a tyre" });
  const account = { name: "Cyclist", email: "cyclist@example.test", password: testPassword, invitation: tokenIn(url) };
  const { session } = await signUp(server.connect(), account);
  expect(await balanceOf(session)).toBe(18);
  await gardener.keyrings.upkeep();
  await expect
    .poll(async () => (await readPayment(session, id)).opened)
    .toMatchObject({ content: { text: "Mending a tyre" } });
  session.close();
});

test("an erased member's balance goes to the community, and their payments still open", async () => {
  const { memberId } = await admin.api.admin.invite.mutate({ name: "Potter" });
  const id = await pay(gardener, { to: person(memberId), amountMinutes: 19, text: "A bowl" });
  const before = await balanceOf(admin, ADMINS);
  await admin.api.admin.withdrawInvitation.mutate({ memberId });
  expect(await balanceOf(admin, ADMINS)).toBe(before + 19);
  expect(await readPayment(gardener, id)).toMatchObject({ toName: null, opened: { content: { text: "A bowl" } } });
  expect(await refusal(pay(gardener, { to: person(memberId), amountMinutes: 1 }))).toBe("account_closed");
});
