import { afterAll, beforeAll, expect, test } from "vitest";
import { confirmRecoveryKey } from "@/client/auth/confirm-recovery-key";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { DAY_MS, fromNow } from "@/protocol/durations";
import { person } from "@/protocol/party";
import { startTestServer } from "@/testing/server";

let server, admin, baker;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker", { custody: "assisted" });
});
afterAll(() => server.close());

const health = () => admin.api.admin.health.query();
const namesIn = async (view) => (await admin.api.admin.members.query({ view })).members.map(({ name }) => name);

test("members are counted by their keys, and the list names them", async () => {
  await confirmRecoveryKey(admin, server.recoveryKeyOf("Admin"));
  const { memberId } = await admin.api.admin.invite.mutate({ name: "Tutor" });
  await sendMessage(baker, await openDirect(baker, person(memberId)), { text: "Welcome" });
  await server.db.keyring.update({
    where: { liveSubject: person(baker.member.id) },
    data: { rotatedAt: fromNow(-400 * DAY_MS) },
  });

  const { members, keyAges, grantsAwaited } = await health();
  expect(members).toEqual({ withoutKeys: 1, recoveryUnsaved: 1, assisted: 1, private: 1 });
  expect([await namesIn("recoveryUnsaved"), await namesIn("assisted")]).toEqual([["Baker"], ["Baker"]]);
  expect([keyAges.bands.map(({ count }) => count), keyAges.overdue]).toEqual([[1, 0, 0, 1], 1]);
  expect(grantsAwaited).toEqual({ signUp: 1, holder: 0, reset: 0 });
  expect((await admin.api.admin.attention.query()).firstSteps).toEqual({ invite: true, chat: true, pay: false });
});

test("failures are a spike only when there are several, and far more than usual", async () => {
  const records = (count) => Array.from({ length: count }, () => ({ kind: "message", recordId: crypto.randomUUID() }));
  const chat = await openDirect(baker, person(admin.member.id));
  async function report(count) {
    for (let sent = 0; sent < count; sent++) {
      const { id } = await sendMessage(baker, chat, { text: "Hello" });
      await baker.api.sealed.reportFailures.mutate([{ kind: "message", field: "body", recordId: id }]);
    }
  }
  const spiking = async () => (await admin.api.admin.attention.query()).failures.spiking;

  await report(4);
  expect(await spiking()).toBe(false);
  await report(1);
  expect(await spiking()).toBe(true);

  const earlier = { memberId: baker.member.id, reason: "failed", createdAt: fromNow(-10 * DAY_MS) };
  await server.db.openFailure.createMany({ data: records(60).map((record) => ({ ...record, ...earlier })) });
  expect(await spiking()).toBe(false);
  const { failures, kinds } = await health();
  expect(failures.days.filter(({ count }) => count > 0).map(({ count }) => count)).toEqual([60, 5]);
  expect(kinds.find(({ name }) => name === "message").failures).toBe(65);
});
