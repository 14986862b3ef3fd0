import { afterAll, beforeAll, expect, test } from "vitest";
import { exchangedMinutes } from "@/client/admin/statistics";
import { ledgerCsv } from "@/client/ledger/export";
import { refundOrder } from "@/client/ledger/order";
import { pay, sendOrder } from "@/client/ledger/pay";
import { readPayment } from "@/client/ledger/payments";
import { createOrganisation } from "@/client/organisations/organisations";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { ADMINS, person, team } from "@/protocol/party";
import { transact } from "@/server/platform/db/client";
import { startTestServer } from "@/testing/server";
import { recordOpeningBalances, recordPastPayments } from "../ledger/system-entries";

const timeZone = "Europe/Amsterdam";
let server, admin, organisationId, statistics, exported;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  const baker = await server.join("Baker");
  const { memberId: tutorId } = await admin.api.admin.invite.mutate({ name: "Tutor" });
  const { memberId: potterId } = await admin.api.admin.invite.mutate({ name: "Potter" });
  await admin.api.community.change.mutate({ timeZone });
  await admin.keyrings.upkeep();
  organisationId = await createOrganisation(baker, { name: "Bakery" });
  const [toBaker, toAdmin] = [person(baker.member.id), person(admin.member.id)];

  const past = (paidAt, amountMinutes) => ({
    id: crypto.randomUUID(),
    fromAccountId: tutorId,
    toAccountId: baker.member.id,
    amountMinutes,
    paidAt: new Date(paidAt),
    text: "",
  });
  await transact(server.db, async (tx) => {
    await recordOpeningBalances(tx, [
      { accountId: tutorId, minutes: -45 },
      { accountId: potterId, minutes: 200 },
    ]);
    // The last minute of March in Amsterdam, and the first of April.
    await recordPastPayments(tx, [past("2021-03-31T21:59Z", 11), past("2021-03-31T22:00Z", 13)], {
      alreadyInBalances: true,
    });
  });
  await pay(admin, { from: ADMINS, to: toBaker, amountMinutes: 600, type: "issue" });
  await pay(baker, { to: toAdmin, amountMinutes: 90 });
  await pay(baker, { to: team(organisationId), amountMinutes: 20, type: "gift" });
  await pay(baker, { to: ADMINS, amountMinutes: 30, type: "donation" });
  await admin.api.payments.reverse.mutate({
    paymentId: await pay(baker, { to: toAdmin, amountMinutes: 7 }),
    reason: "mistake",
  });
  await sendOrder(
    admin,
    refundOrder(await readPayment(admin, await pay(baker, { to: toAdmin, amountMinutes: 8, type: "gift" }))),
  );
  await admin.api.admin.withdrawInvitation.mutate({ memberId: potterId });

  statistics = await admin.api.admin.statistics.query();
  const file = await ledgerCsv(admin, { timeZone, heading: String, name: () => "", type: String, note: String });
  const [headings, ...lines] = (await file.text())
    .trim()
    .split("\r\n")
    .map((line) => line.replaceAll('"', "").split(","));
  exported = lines.map((cells) => Object.fromEntries(headings.map((heading, index) => [heading, cells[index]])));
});
afterAll(() => server.close());

const add = (totals, key, amount) => (totals[key] = (totals[key] ?? 0) + amount);

test("counts and hours by month and type are those of the ledger export", () => {
  const [fromExport, fromStatistics] = [{}, {}];
  for (const { date, type, minutes } of exported) {
    add(fromExport, `${date.slice(0, 7)} ${type} count`, 1);
    add(fromExport, `${date.slice(0, 7)} ${type} minutes`, Number(minutes));
  }
  for (const { month, types } of statistics.months) {
    for (const { type, count, minutes } of types) {
      add(fromStatistics, `${month} ${type} count`, count);
      add(fromStatistics, `${month} ${type} minutes`, minutes);
    }
  }
  expect(fromStatistics).toEqual(fromExport);
  expect(fromStatistics).toMatchObject({ "2021-03 work minutes": 11, "2021-04 work minutes": 13 });
});

test("balances are what the export adds up to, the community's own included", () => {
  const owners = { [COMMUNITY_ACCOUNT_ID]: "community", [organisationId]: "organisations" };
  const fromExport = {};
  for (const { fromAccount, toAccount, minutes } of exported) {
    add(fromExport, owners[fromAccount] ?? "members", -Number(minutes));
    add(fromExport, owners[toAccount] ?? "members", Number(minutes));
  }
  const net = statistics.balances.owners.map(({ owner, creditMinutes, debitMinutes }) => [
    owner,
    creditMinutes + debitMinutes,
  ]);
  expect(Object.fromEntries(net)).toEqual(fromExport);
  expect(fromExport).toEqual({ community: -525, members: 505, organisations: 20 });
  expect(statistics.balances.bands.map(({ count }) => count)).toEqual([0, 0, 1, 0, 1, 1, 0, 0]);
});

test("hours exchanged leave out what was undone, and only people count as active", () => {
  expect(exchangedMinutes(statistics.months)).toBe(11 + 13 + 90 + 20 + 30);
  expect(statistics.months.map(({ activeMembers }) => activeMembers).filter(Boolean)).toEqual([2, 2, 2]);
});
