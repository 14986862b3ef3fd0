import { afterAll, beforeAll, expect, test } from "vitest";
import { draftReplacement } from "@/client/keyrings/plan";
import { orderLine, transferOf } from "@/client/ledger/order";
import { pay, sendOrder } from "@/client/ledger/pay";
import { readPayment, readStatement } from "@/client/ledger/payments";
import { appointManager, createOrganisation, setRole } from "@/client/organisations/organisations";
import { deleteAccount } from "@/client/own-data/delete-account";
import { toBase64 } from "@/protocol/bytes";
import { mainAccountOf } from "@/protocol/ledger/account";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { team } from "@/protocol/party";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { balanceOf, lineOf, partyOf, refusal, sealLine } from "@/testing/ledger";
import { testPassword } from "@/testing/members";
import { startTestServer } from "@/testing/server";

let server, admin, manager, treasurer, baker, id, cafe;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  [manager, treasurer, baker] = [
    await server.join("Manager"),
    await server.join("Treasurer"),
    await server.join("Baker"),
  ];
  id = await createOrganisation(manager, { name: "Repair Café" });
  cafe = team(id);
});
afterAll(() => server.close());

const textsFor = async (session) =>
  (await readStatement(session, { actingFor: cafe })).payments.map(({ opened }) => opened.content?.text);

test("a member's new organisation brings no new credit, and its name is its own", async () => {
  expect(await refusal(pay(manager, { from: cafe, to: partyOf(manager), amountMinutes: 1 }))).toBe("floor_reached");
  expect(await refusal(createOrganisation(baker, { name: "repair cafe" }))).toBe("organisation_name_taken");
  expect(await baker.api.accounts.search.query({ query: "CAFE" })).toEqual([{ id, party: cafe, label: "Repair Café" }]);
});

test("a plain member has no say in money or roster", async () => {
  await pay(baker, { to: cafe, amountMinutes: 120, text: "For the mixer" });
  await setRole(manager, id, treasurer.member.id, "member");
  expect(await refusal(textsFor(treasurer))).toBe("forbidden");
  expect(await refusal(setRole(treasurer, id, baker.member.id, "member"))).toBe("forbidden");
});

test("a new treasurer reads earlier descriptions at once and pays, but cannot change the roster", async () => {
  await setRole(manager, id, treasurer.member.id, "treasurer");
  expect(await textsFor(treasurer)).toEqual(["For the mixer"]);
  const paid = await pay(treasurer, { from: cafe, to: partyOf(baker), amountMinutes: 30, text: "Cake" });
  expect((await readPayment(baker, paid)).opened).toMatchObject({ authorId: treasurer.member.id, writtenAs: cafe });
  expect(await refusal(setRole(treasurer, id, baker.member.id, "member"))).toBe("forbidden");
});

test("a removed treasurer is refused, and opens nothing newer even from a copy of the database", async () => {
  const prepared = await sealLine(treasurer, lineOf(cafe, partyOf(baker), 5));
  await setRole(manager, id, treasurer.member.id, null);
  expect(await refusal(treasurer.api.payments.make.mutate({ actingFor: cafe, payments: [prepared] }))).toBe(
    "forbidden",
  );
  await pay(baker, { to: cafe, amountMinutes: 10, text: "After the removal" });
  expect(await textsFor(manager)).toEqual(["After the removal", "Cake", "For the mixer"]);

  const rows = await server.db.payment.findMany({ orderBy: { sequence: "asc" } });
  const envelopes = rows.map((row) => row.description);
  for (const { member } of [manager, baker])
    await treasurer.keyrings.absorb(await bundleOf(server.db, member.id, { envelopes }));
  const opened = rows.map((row) =>
    treasurer.sealing.open(paymentDescription, { id: row.id, facts: row }, toBase64(row.description)),
  );
  expect((await Promise.all(opened)).map(({ ok }) => ok)).toEqual([true, true, false]);
});

test("a role is never recorded without its change to the team", async () => {
  const call = manager.api.organisations.setRole.mutate({
    id,
    memberId: baker.member.id,
    role: "treasurer",
    change: null,
  });
  expect(await refusal(call)).toBe("keyring_moved");
});

test("a second account takes transfers, and closes only when empty", async () => {
  const [main, tools] = [mainAccountOf(cafe), { id: crypto.randomUUID(), party: cafe }];
  const move = (from, to) => sendOrder(manager, [orderLine(transferOf(from, to, 25), "work", { text: "" })]);
  const close = () => manager.api.organisations.closeAccount.mutate({ id, accountId: tools.id });
  await manager.api.organisations.saveAccount.mutate({ id, accountId: tools.id, name: "Tools" });
  await move(main, tools);
  expect((await readStatement(manager, { actingFor: cafe, accountId: tools.id })).account).toMatchObject({
    label: "Repair Café · Tools",
    balanceMinutes: 25,
  });
  expect(await refusal(close())).toBe("account_not_empty");
  await move(tools, main);
  await close();
  expect(await refusal(move(main, tools))).toBe("account_closed");
});

test("the last manager cannot leave, step down or delete their account", async () => {
  const self = manager.member.id;
  expect(await refusal(setRole(manager, id, self, null))).toBe("last_manager");
  expect(await refusal(setRole(manager, id, self, "treasurer"))).toBe("last_manager");
  expect(await refusal(deleteAccount(manager, { password: testPassword }))).toBe("last_manager");

  await setRole(manager, id, treasurer.member.id, "manager");
  await setRole(manager, id, self, null);
  expect(await refusal(textsFor(manager))).toBe("forbidden");
  await pay(treasurer, { from: cafe, to: partyOf(baker), amountMinutes: 1, text: "Under new management" });
  expect((await textsFor(treasurer)).at(-1)).toBe("For the mixer");
});

test("an admin names a manager only when none is left, who can then wind it up", async () => {
  const { change } = await draftReplacement(admin.keyrings.scope, (await admin.keyrings.readers(cafe)).keyring);
  expect(await refusal(admin.api.organisations.replaceTeam.mutate({ id, change }))).toBe("keyring_moved");

  await admin.api.admin.deactivate.mutate({ memberId: treasurer.member.id });
  await appointManager(admin, id, admin.member.id);
  expect(await refusal(admin.api.organisations.close.mutate({ id }))).toBe("account_not_empty");
  await pay(admin, { from: cafe, to: partyOf(baker), amountMinutes: await balanceOf(admin, cafe) });
  await admin.api.organisations.close.mutate({ id });
  expect(await baker.api.accounts.search.query({ query: "cafe" })).toEqual([]);
});
