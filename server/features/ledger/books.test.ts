import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ledgerCsv, readWholeStatement, statementCsv } from "@/client/ledger/export";
import { readMonths } from "@/client/ledger/months";
import { pay } from "@/client/ledger/pay";
import { readPayment, readStatement } from "@/client/ledger/payments";
import { mainAccountOf } from "@/protocol/ledger/account";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { transact } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { watchedDevice } from "@/testing/accounts";
import { balanceOf, partyOf } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";
import { statementSql } from "./payments/statement";
import { recordOpeningBalances, recordPastPayments } from "./system-entries";
import { verifyLedger } from "./verify";

let server, admin, baker, gardener, history;

const past = (from, to, amountMinutes, at, text = "") => ({
  id: crypto.randomUUID(),
  fromAccountId: from.member.id,
  toAccountId: to.member.id,
  amountMinutes,
  paidAt: new Date(at),
  text,
});
const importing = (payments, alreadyInBalances = false) =>
  transact(server.db, (tx) => recordPastPayments(tx, payments, { alreadyInBalances }), { timeoutMs: 600_000 });
const changesOf = async (query = {}) => (await readStatement(baker, query)).payments.map((line) => line.changeMinutes);
const wording = { timeZone: "Europe/Amsterdam", heading: String, name: String, type: String, note: () => "" };

beforeAll(async () => {
  server = await startTestServer();
  [admin, baker, gardener] = [await server.admin(), await server.join("Baker"), await server.join("Gardener")];
  await transact(server.db, (tx) => recordOpeningBalances(tx, [{ accountId: baker.member.id, minutes: 300 }]));
  await pay(baker, { to: partyOf(admin), amountMinutes: 45, type: "gift", text: "=Crème brûlée", reference: "@1" });
  history = [past(baker, gardener, 20, "2020-02-10T12:00Z", "Weeding"), past(gardener, baker, 60, "2020-01-31T23:30Z")];
  await importing(history, true);
});
afterAll(() => server.close());

test("history that the opening balance includes takes its place by date and is not counted twice", async () => {
  const lines = await readWholeStatement(baker, {});
  expect(lines.map(({ type, changeMinutes, balanceMinutes }) => [type, changeMinutes, balanceMinutes])).toEqual([
    ["work", 60, 60],
    ["work", -20, 40],
    ["carry", -40, 0],
    ["opening", 300, 300],
    ["gift", -45, 255],
  ]);
  expect(await balanceOf(gardener)).toBe(0);
});

test("a statement filters and pages", async () => {
  expect(await changesOf({ since: "2020-02-01T00:00:00Z", before: "2021-01-01T00:00:00Z" })).toEqual([-40, -20]);
  expect(await changesOf({ otherAccountId: gardener.member.id })).toEqual([-20, 60]);
  expect(await changesOf({ type: "gift" })).toEqual([-45]);
  expect(await changesOf({ leastMinutes: 45, mostMinutes: 60 })).toEqual([-45, 60]);
  // The page ends between two lines of the same instant.
  const { nextCursor } = await readStatement(baker, { limit: 3 });
  expect(await changesOf({ cursor: nextCursor })).toEqual([-20, 60]);
});

test("monthly totals follow the member's time zone", async () => {
  const lastTwo = async (timeZone) =>
    (await readMonths(baker, mainAccountOf(partyOf(baker)), timeZone, new Date("2020-02-15")))
      .slice(-2)
      .map((month) => [month.receivedMinutes, month.givenMinutes, month.balanceMinutes]);
  expect(await lastTwo("UTC")).toEqual([
    [60, 0, 60],
    [0, 60, 0],
  ]);
  expect(await lastTwo("Europe/Amsterdam")).toEqual([
    [0, 0, 0],
    [60, 60, 0],
  ]);
});

test("the CSV keeps formulas as text and accents readable, and the ledger's has no descriptions", async () => {
  const csv = Buffer.from(await statementCsv(await readWholeStatement(baker, {}), wording).arrayBuffer()).toString();
  expect(csv).toMatch(/^\uFEFFdate,from,to,.*\r\n2020-02-01 00:30,Gardener,Baker,work,1:00,60,1:00,60,/);
  expect(csv).toContain(`gift,-0:45,-45,4:15,255,"'=Crème brûlée","'@1"`);
  const ledger = await (await ledgerCsv(admin, wording)).text();
  expect(ledger.trim().split("\r\n")).toHaveLength(1 + (await server.db.payment.count()));
  expect(ledger).not.toContain("Weeding");
});

describe("the database", () => {
  test.each([
    `UPDATE "Payment" SET "amountMinutes" = 1`,
    `UPDATE "Payment" SET description = set_byte(description, 1, 2), "amountMinutes" = 1 WHERE imported`,
    `UPDATE "Payment" SET description = set_byte(description, 1, 2) WHERE type = 'gift'`,
    `DELETE FROM "Payment"`,
    `TRUNCATE "Payment" CASCADE`,
    `UPDATE "Entry" SET "amountMinutes" = 1`,
    `DELETE FROM "Entry"`,
    `UPDATE "Account" SET "balanceMinutes" = 1`,
    `DELETE FROM "Account"`,
  ])("refuses %s", async (sql) => {
    await expect(server.services.pool.query(sql)).rejects.toThrow("append-only");
  });

  test("lets a reader seal an imported description", async () => {
    const { id } = history[0];
    const facts = await readPayment(gardener, id);
    const envelope = await gardener.sealing.seal(
      paymentDescription,
      { id, facts },
      { text: "Weeding" },
      { revision: 1, later: true },
    );
    await gardener.api.sealed.sealPlain.mutate({ kind: "payment", field: "description", id, envelope });
    expect((await readPayment(baker, id)).opened).toMatchObject({ mode: "sealedLater", content: { text: "Weeding" } });
  });
});

test.each([
  [
    `UPDATE "Account" SET "balanceMinutes" = "balanceMinutes" + $1 WHERE party = 'team:admins'`,
    /sum to 0:01, not.*its entries/s,
  ],
  [`UPDATE "Entry" SET "balanceMinutes" = "balanceMinutes" + $1 WHERE "amountMinutes" = 60`, /running balance/],
  [`UPDATE "Payment" SET "amountMinutes" = "amountMinutes" + $1 WHERE type = 'gift'`, /does not match its two entries/],
  [`UPDATE "Payment" SET "floorMinutes" = "floorMinutes" + 900 * $1 WHERE type = 'gift'`, /crossed a limit/],
])("verifying notices %s", async (sql, problem) => {
  const damage = (by) =>
    server.services.pool.query(`BEGIN; SET LOCAL session_replication_role = replica; ${sql.replace("$1", by)}; COMMIT`);
  await damage("1");
  expect((await verifyLedger(server.db)).join("\n")).toMatch(problem);
  await damage("(-1)");
  expect(await verifyLedger(server.db)).toEqual([]);
});

test("a line's amount and direction come from its signed facts, and another account's line is refused", async () => {
  let lie;
  const { connection } = watchedDevice(server, (call, data) => call.includes("payments.statement") && lie(data));
  const device = await server.signIn("Baker", { connection });
  device.close();
  lie = (page) => Object.assign(page?.payments?.[0] ?? {}, { changeMinutes: 600 });
  expect((await readStatement(device, { type: "gift" })).payments).toMatchObject([{ changeMinutes: -45 }]);
  lie = (page) => Object.assign(page?.payments?.[0] ?? {}, { fromAccountId: gardener.member.id });
  await expect(readStatement(device, { type: "gift" })).rejects.toMatchObject({ code: "verification_failed" });
});

test("a page takes one request on a new device", async () => {
  const urls = [];
  const connection = server.connect((fetch) => (url, init) => (urls.push(String(url)), fetch(url, init)));
  const device = await server.signIn("Baker", { connection });
  urls.length = 0;
  const { payments } = await readStatement(device);
  expect(payments[0].opened.ok).toBe(true);
  expect(urls.filter((url) => /payments\.|keyrings\.(?!chores)/.test(url))).toHaveLength(1);
});

test("a page reads no more of the database when the history is ten times as long", { timeout: 600_000 }, async () => {
  async function blocksAfterAdding(count, year) {
    await importing(
      Array.from({ length: count }, (_, index) => past(gardener, baker, 1, Date.UTC(year, 0, 1, 0, index))),
    );
    await server.services.pool.query("ANALYZE");
    const explained = Prisma.sql`EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) ${statementSql(baker.member.id, baker.member.id, { limit: 50 })}`;
    const [{ Plan }] = (await server.db.$queryRaw(explained))[0]["QUERY PLAN"];
    return Plan["Shared Hit Blocks"] + Plan["Shared Read Blocks"];
  }
  const [short, long] = [await blocksAfterAdding(1000, 2021), await blocksAfterAdding(9000, 2022)];
  expect(long).toBeLessThan(short * 1.3);
  expect(await verifyLedger(server.db)).toEqual([]);
});
