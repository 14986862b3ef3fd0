import { afterAll, beforeAll, expect, test } from "vitest";
import { fetchRoute } from "@/client/connection";
import { pay } from "@/client/ledger/pay";
import { requestPayment } from "@/client/ledger/requests";
import { createOrganisation } from "@/client/organisations/organisations";
import { ADMINS, team } from "@/protocol/party";
import { readLog } from "@/testing/audit";
import { partyOf } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";

let server, admin, baker, tutor;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  [baker, tutor] = [await server.join("Baker"), await server.join("Tutor")];
});
afterAll(() => server.close());

test("the member filter has what others did to their hours, in the list and in the export", async () => {
  await pay(admin, { from: ADMINS, to: partyOf(baker), amountMinutes: 300, type: "issue" });
  const paymentId = await pay(baker, { to: partyOf(tutor), amountMinutes: 90 });
  await admin.api.payments.reverse.mutate({ paymentId, reason: "mistake" });
  const id = await requestPayment(tutor, { payer: partyOf(baker), amountMinutes: 45, text: "Lessons" });
  await tutor.api.requests.close.mutate({ id });
  const cafe = team(await createOrganisation(tutor, { name: "Café" }));
  await pay(admin, { from: ADMINS, to: cafe, amountMinutes: 60, type: "issue" });
  await pay(tutor, { from: cafe, to: partyOf(baker), amountMinutes: 30, type: "gift" });

  const memberId = baker.member.id;
  const sentences = await readLog(admin, { memberId });
  expect(sentences).toEqual([
    "Tutor gave 0:30 to Baker on behalf of Café.",
    "Tutor cancelled a request to Baker for 0:45.",
    "Tutor asked Baker for 0:45.",
    "Admin reversed the payment of 1:30 from Baker to Tutor, giving the reason “Made by mistake”.",
    "Baker paid 1:30 to Tutor.",
    "Admin issued 5:00 to Baker.",
    "Baker signed up.",
  ]);
  expect(await readLog(admin, { memberId: tutor.member.id, action: "payment.reversed" })).toHaveLength(1);

  const { entries } = await (await fetchRoute(admin, `/api/audit/export?format=json&memberId=${memberId}`)).json();
  expect(entries).toHaveLength(sentences.length);
  expect(Object.keys(entries[1]).join(" ")).toBe(
    "sequence at action actorId actorName subjectId subjectName details agent requestId hash address addressProblem",
  );
  expect(entries[1].details).toEqual({
    fromAccountId: expect.any(String),
    toAccountId: memberId,
    amountMinutes: 300,
    type: "issue",
  });
});
