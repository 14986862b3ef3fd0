import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { auditChain } from "@/server/core/audit/chain";
import { audit } from "@/server/core/audit/record";
import { transact } from "@/server/platform/db/client";
import { startTestServer, type TestServer } from "@/testing/server";
import { pruneAuditLog } from "./retention";
import { verifyAuditLog } from "./verify";

let server: TestServer;
beforeAll(async () => void (server = await startTestServer()));
afterAll(() => server.close());

const sql = (text: string) => server.services.pool.query(text);
const withoutTriggers = (text: string) =>
  sql(`ALTER TABLE "AuditEntry" DISABLE TRIGGER USER; ${text}; ALTER TABLE "AuditEntry" ENABLE TRIGGER USER`);
const problem = async () => (await verifyAuditLog(server.ctx)).problem;
const sequences = async () =>
  (await sql(`SELECT sequence::int FROM "AuditEntry" ORDER BY 1`)).rows.map((row) => row.sequence);

function record(tx = server.db, details = {}) {
  const ctx = { ...server.ctx, request: { id: "request-1", address: "192.0.2.7", agent: "Browser" } };
  return audit(tx, ctx, { action: "settings.changed", actorId: "someone", details });
}

/** Writes the chain as it would stand had its first entries been made so many days ago. */
async function age(count: number, days: number) {
  const chain = auditChain(server.services.secrets);
  let link = "";
  for (const entry of await server.db.auditEntry.findMany({ orderBy: { sequence: "asc" } })) {
    if (entry.sequence <= count) entry.at = new Date(Date.now() - days * 86_400_000);
    const hash = chain.hash(link, entry);
    await withoutTriggers(
      `UPDATE "AuditEntry" SET at = '${entry.at.toISOString()}', hash = '${hash}' WHERE sequence = ${entry.sequence}`,
    );
    link = chain.linkAfter(hash);
  }
  await sql(`UPDATE "AuditChain" SET "lastLink" = '${link}'`);
}

beforeEach(async () => {
  await withoutTriggers(`TRUNCATE "AuditEntry", "AuditChain"`);
  for (let n = 0; n < 5; n++) await record();
});

test("concurrent writers, some of which roll back, leave one unbroken chain", async () => {
  const writes = Array.from({ length: 60 }, (_, n) =>
    n % 3 === 0
      ? record(server.db, { odd: "\u0000\ud800é" })
      : transact(server.db, async (tx) => {
          await record(tx);
          if (n % 3 === 1) throw new Error("the change failed");
        }),
  );
  await Promise.allSettled(writes);
  expect(await verifyAuditLog(server.ctx)).toEqual({ entries: 45, problem: null });
});

test.each([
  `UPDATE "AuditEntry" SET action = 'other' WHERE sequence = 2`,
  `UPDATE "AuditEntry" SET address = NULL WHERE sequence = 2`,
  `DELETE FROM "AuditEntry" WHERE sequence = 5`,
  `UPDATE "AuditChain" SET "prunedSequence" = 5; DELETE FROM "AuditEntry"`,
  `TRUNCATE "AuditEntry"`,
])("the database refuses %s", async (statement) => {
  await expect(sql(statement)).rejects.toThrow("append-only");
});

test.each([
  "action = 'other'",
  "at = at + interval '1 ms'",
  `"actorId" = NULL`,
  `"subjectId" = 'other'`,
  `details = '{"a":1}'`,
  `"addressDigest" = NULL, address = NULL`,
  "agent = 'other'",
  `"requestId" = 'other'`,
  "hash = 'other'",
])("verification names the first entry with %s", async (change) => {
  await withoutTriggers(`UPDATE "AuditEntry" SET ${change} WHERE sequence IN (3, 4)`);
  expect(await problem()).toBe("Audit entry 3 was altered.");
});

test("an address swapped for another entry's, which the trigger allows, is named", async () => {
  await sql(
    `UPDATE "AuditEntry" SET address = (SELECT address FROM "AuditEntry" WHERE sequence = 1) WHERE sequence = 2`,
  );
  expect(await problem()).toBe("Audit entry 2 has an altered address.");
});

test.each([1, 3, 5])("verification names missing entry %i", async (sequence) => {
  await withoutTriggers(`DELETE FROM "AuditEntry" WHERE sequence = ${sequence}`);
  expect(await problem()).toBe(`Audit entry ${sequence} is missing.`);
});

test("a cut end cannot be hidden by moving the chain's end, nor by later entries", async () => {
  await withoutTriggers(`DELETE FROM "AuditEntry" WHERE sequence = 5`);
  await sql(
    `UPDATE "AuditChain" SET "lastSequence" = 4, "lastLink" = (SELECT hash FROM "AuditEntry" WHERE sequence = 4)`,
  );
  expect(await problem()).toBe("Audit entry 5 is missing.");
  await record();
  expect(await problem()).toBe("Audit entry 5 was altered.");
});

test("a cut start cannot be passed off as retention", async () => {
  await sql(
    `UPDATE "AuditChain" SET "prunedSequence" = 2, "prunedLink" = (SELECT hash FROM "AuditEntry" WHERE sequence = 2)`,
  );
  await withoutTriggers(`DELETE FROM "AuditEntry" WHERE sequence <= 2`);
  expect(await problem()).toBe("Audit entry 3 was altered.");
});

test("retention keeps seven years by default, follows the setting, and leaves the chain verifiable", async () => {
  await age(3, 2550);
  await pruneAuditLog.run(server.ctx);
  expect(await sequences()).toEqual([1, 2, 3, 4, 5]);
  await server.configure({ auditRetentionDays: 365 });
  await pruneAuditLog.run(server.ctx);
  expect(await sequences()).toEqual([4, 5, 6]);
  const last = await server.db.auditEntry.findUnique({ where: { sequence: 6 } });
  expect(last).toMatchObject({ action: "audit.pruned", details: '{"count":3,"through":3}' });
  expect(await problem()).toBeNull();
});

test("retention may remove every entry there was", async () => {
  await age(5, 3000);
  await pruneAuditLog.run(server.ctx);
  expect(await verifyAuditLog(server.ctx)).toEqual({ entries: 1, problem: null });
});

test("retention does not remove an entry that was backdated", async () => {
  await withoutTriggers(`UPDATE "AuditEntry" SET at = '2001-01-01' WHERE sequence = 1`);
  await pruneAuditLog.run(server.ctx);
  expect(await problem()).toBe("Audit entry 1 was altered.");
});
