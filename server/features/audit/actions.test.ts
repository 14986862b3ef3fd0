import { afterAll, beforeAll, expect, test } from "vitest";
import { changeRole, deactivate, reactivate } from "@/client/admin/members";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import { enterAssistedCustody } from "@/client/vault/custody";
import { replaceKeys } from "@/client/vault/rekey";
import { expectPlainWords, readLog } from "@/testing/audit";
import { partyOf } from "@/testing/ledger";
import { testPassword } from "@/testing/members";
import { startTestServer } from "@/testing/server";

let server, admin, baker, tutor, memberId, group, organisationId, paymentId;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
  memberId = tutor.member.id;
});
afterAll(() => server.close());

const content = "Sourdough";
const failure = () => ({ kind: "payment", field: "description", recordId: paymentId });

async function entriesFrom(act: () => Promise<unknown>) {
  const { _max } = await server.db.auditEntry.aggregate({ _max: { sequence: true } });
  await act();
  return server.db.auditEntry.findMany({ where: { sequence: { gt: _max.sequence } } });
}

const byMember = {
  "auth.signed_in": () => server.signIn("Baker"),
  "keyring.rotated": () => replaceKeys(baker, { password: testPassword }),
  "custody.changed": () => enterAssistedCustody(baker, { password: testPassword }),
  "group.created": async () => (group = await createGroup(baker, { name: content, parties: [partyOf(tutor)] })),
  "group.roster_changed": () => changeGroup(baker, group, [{ type: "remove", party: partyOf(tutor) }]),
  "organisation.created": async () => (organisationId = await createOrganisation(baker, { name: "Bakery" })),
  "organisation.roster_changed": () => setRole(baker, organisationId, memberId, "treasurer"),
  "payment.made": async () => (paymentId = await pay(baker, { to: partyOf(tutor), amountMinutes: 5, text: content })),
  "sealed.open_failed": () => baker.api.sealed.reportFailures.mutate([failure()]),
  "access.refused": () => expect(baker.api.admin.health.query()).rejects.toThrow(),
};

const byAdmin = {
  "payment.reversed": () => admin.api.payments.reverse.mutate({ paymentId, reason: "mistake" }),
  "export.ledger": () => admin.api.payments.export.mutate({}),
  "personal_data.viewed": () => admin.api.admin.revealContact.mutate({ memberId }),
  "settings.changed": () => admin.api.community.change.mutate({ rotationAgeDays: 90 }),
  "member.role_changed": () => changeRole(admin, memberId, "moderator"),
  "member.deactivated": () => deactivate(admin, memberId),
  "member.reactivated": () => reactivate(admin, memberId),
};

test.for(Object.entries({ ...byMember, ...byAdmin }))(
  "%s says who and whence, and no content",
  async ([action, act]) => {
    const entries = await entriesFrom(act);
    expect(entries.find((entry) => entry.action === action)).toMatchObject({
      actorId: (action in byAdmin ? admin : baker).member.id,
      address: expect.stringContaining("127.0.0.1"),
      agent: expect.any(String),
      requestId: expect.any(String),
    });
    expect(entries.map(({ details }) => details).join()).not.toContain(content);
  },
);

test("all of those read as sentences", async () => {
  const sentences = await readLog(admin);
  expect(sentences).toContain("Baker added Tutor to Bakery as “Treasurer”.");
  sentences.forEach(expectPlainWords);
});

test("a message does not wait for the audit chain", async () => {
  // Letting the reactivated treasurer back in is audited, and would otherwise happen at any moment.
  await baker.keyrings.upkeep();
  const entries = await entriesFrom(() => sendMessage(baker, group, { text: content }));
  expect(entries.filter(({ actorId }) => actorId === baker.member.id)).toEqual([]);
});
