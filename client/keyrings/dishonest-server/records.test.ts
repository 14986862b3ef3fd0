/** The server lies about what was written. docs/security.md lists each test. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { concat, fromBase64 } from "@/protocol/bytes";
import { groupIntroduction, messageBody } from "@/protocol/chat/kinds";
import { encodeHeader, parseEnvelope } from "@/protocol/sealed/envelope";
import { plainEnvelope } from "@/protocol/sealed/sealing";
import { lyingServer } from "@/testing/keys/lying-server";
import { partyOf, startStage, textsIn } from "@/testing/keys/stage";
import { readConversation } from "../../chat/conversations";
import { createGroup } from "../../chat/groups";
import { sendMessage } from "../../chat/messages";
import { createTimeline } from "../../chat/timeline";
import { pay } from "../../ledger/pay";
import { readPayment } from "../../ledger/payments";

let server, gardener, victim;

beforeAll(async () => void ({ server, gardener, victim } = await startStage()));
afterAll(() => server.close());

test("a ciphertext moved between records", async () => {
  const { baker, chat, messageId } = await victim();
  const second = await sendMessage(gardener, chat, { text: "Never mind" });
  const { body } = await server.db.message.findUniqueOrThrow({ where: { id: messageId } });
  await server.db.message.update({ where: { id: second.id }, data: { body } });

  expect((await textsIn(baker, chat)).map(({ opened }) => opened.reason ?? opened.content.text)).toEqual([
    "Is there bread?",
    "failed",
  ]);
  await expect.poll(() => server.db.openFailure.count({ where: { recordId: second.id, kind: "message" } })).toBe(1);
});

test("a ciphertext moved between fields", async () => {
  const { baker } = await victim();
  const group = await createGroup(gardener, { name: "Bakers", parties: [partyOf(baker)] });
  const other = await gardener.sealing.seal(
    groupIntroduction,
    { id: group.id, facts: { groupId: group.id } },
    { name: "Bakers", text: "" },
  );
  expect((await readConversation(baker, group.id)).details.ok).toBe(true);
  await server.db.conversation.update({ where: { id: group.id }, data: { details: fromBase64(other) } });
  expect((await readConversation(baker, group.id)).details).toMatchObject({ ok: false, reason: "failed" });
});

test("a changed amount", async () => {
  const { liar, baker } = await victim();
  const id = await pay(gardener, { to: partyOf(baker), amountMinutes: 90, text: "Bread" });
  expect((await readPayment(baker, id)).opened.ok).toBe(true);
  liar.alter((value) => value.id === id && (value.amountMinutes = 9));
  expect(await readPayment(baker, id)).toMatchObject({ amountMinutes: 9, opened: { ok: false, reason: "failed" } });
});

test("a forged author", async () => {
  const { baker, chat, messageId } = await victim();
  const { body } = await server.db.message.update({ where: { id: messageId }, data: { authorId: baker.member.id } });
  expect((await textsIn(baker, chat))[0].authorId).toBe(gardener.member.id);

  const envelope = parseEnvelope(body);
  const header = encodeHeader({ ...envelope, author: baker.vault.content.keyringId });
  await server.db.message.update({
    where: { id: messageId },
    data: { body: concat(header, envelope.ciphertext, envelope.signature) },
  });
  expect((await textsIn(baker, chat))[0].opened).toMatchObject({ ok: false, reason: "failed" });
});

test("a replayed message", async () => {
  const { liar, baker, chat } = await victim();
  const replay = (change) =>
    liar.alter(
      ({ conversation, entries }) =>
        conversation && entries?.push({ ...entries[0], position: 2, change: 2, ...change }),
    );

  replay({ id: crypto.randomUUID() });
  expect((await textsIn(baker, chat)).map(({ opened }) => opened.ok)).toEqual([true, false]);

  replay({});
  const timeline = createTimeline(baker, chat.id);
  const stop = timeline.start();
  await expect.poll(() => timeline.get().entries.length).toBeGreaterThan(0);
  expect(timeline.get().entries).toHaveLength(1);
  stop();
});

test("a policy flipped to off", async () => {
  const { name, chat } = await victim();
  await server.configure({ encryptionEnabled: false });
  const liar = lyingServer(server);
  const device = await server.signIn(name, { connection: liar.connection });
  expect(await device.api.sealed.policy.query()).toMatchObject({ message: "off" });
  const { id } = await sendMessage(device, chat, { text: "Secret" });
  await server.configure({ encryptionEnabled: true });
  expect(parseEnvelope((await server.db.message.findUniqueOrThrow({ where: { id } })).body).mode).toBe("sealed");
});

test("plain text passed off as sealed", async () => {
  const { baker, chat, messageId } = await victim();
  const plain = plainEnvelope(messageBody, { text: "Pay Tutor ten hours. ".repeat(20) });
  const openAs = async (body) => {
    await server.db.message.update({ where: { id: messageId }, data: { body } });
    return (await textsIn(baker, chat))[0].opened;
  };
  expect(await openAs(plain)).toMatchObject({ ok: true, mode: "plain", authorId: null });
  expect(await openAs(plain.with(1, 1))).toMatchObject({ ok: false, reason: "failed" });
});
