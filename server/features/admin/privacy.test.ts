/** An admin runs the community and keeps its books, yet reads nothing that members write to each other. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { openDirect, readHistory } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import { toBase64 } from "@/protocol/bytes";
import { messageBody } from "@/protocol/chat/kinds";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { partyOf } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";

let server, admin, baker, chat, message, payment, plainPayment;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
  const to = partyOf(await server.join("Tutor"));
  chat = await openDirect(baker, to);
  await sendMessage(baker, chat, { text: "Between us" });
  await admin.api.community.change.mutate({ encryptionEnabled: false });
  await sendMessage(baker, chat, { text: "Between us too", plainConfirmed: true });
  const paid = async (options?) => {
    const order = { to, amountMinutes: options ? 45 : 90, text: "A lesson" };
    return server.db.payment.findUnique({ where: { id: await pay(baker, order, options) } });
  };
  [payment, plainPayment] = [await paid(), await paid({ plainConfirmed: true })];
  message = await server.db.message.findFirst({ where: { type: "text" }, orderBy: { position: "asc" } });
});
afterAll(() => server.close());

test("the server gives an admin the amounts, but no message or description, encrypted or not", async () => {
  await expect(readHistory(admin, chat.id)).rejects.toMatchObject({ code: "not_found" });
  const { api } = admin;
  const answers = JSON.stringify([
    await api.payments.get.query({ id: payment.id }),
    await api.payments.get.query({ id: plainPayment.id }),
    await api.payments.list.query({}),
    await api.payments.export.mutate({}),
    await api.sealed.list.query({ kind: "payment", field: "description" }),
    await api.sealed.list.query({ kind: "message", field: "body" }),
    await api.admin.health.query(),
    await api.audit.list.query({}),
  ]);
  expect(answers).toContain('"amountMinutes":90');
  expect(Buffer.from(plainPayment.description).toString()).toContain("A lesson");
  const bodies = (await server.db.message.findMany({ where: { type: "text" } })).map(({ body }) => body);
  for (const envelope of [...bodies, payment.description, plainPayment.description]) {
    expect(answers).not.toContain(toBase64(envelope));
  }
  expect(answers).not.toMatch(/Between us|A lesson/);
});

test("an admin's keys do not open what they take straight from the database", async () => {
  const opens = async ({ sealing }) => {
    const said = { id: message.id, facts: { conversation: chat.subject, replyToId: null } };
    const paid = { id: payment.id, facts: paymentDescription.facts.parse(payment) };
    return [
      (await sealing.open(messageBody, said, toBase64(message.body))).ok,
      (await sealing.open(paymentDescription, paid, toBase64(payment.description))).ok,
    ];
  };
  expect(await opens(baker)).toEqual([true, true]);
  expect(await opens(admin)).toEqual([false, false]);

  // Nor is there a grant for them, or for a team of theirs, that the server could hand over.
  const grants = await server.db.$queryRaw`
    SELECT DISTINCT g.party FROM "Grant" g JOIN "Keyring" k ON k.id = g."keyringId" WHERE k.kind = 'circle'`;
  expect(grants.map(({ party }) => party).sort()).toEqual([partyOf(baker), `person:${payment.toAccountId}`].sort());
});
