import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import Papa from "papaparse";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fetchRoute } from "@/client/connection";
import { audit } from "@/server/core/audit/record";
import { transact } from "@/server/platform/db/client";
import { temporaryPath } from "@/testing/database";
import { startTestServer, type TestServer } from "@/testing/server";
import { exportPublicKey } from "./manifest";
import { verifyExport } from "./verify-export";

const payments = 520;
const agent = '=HYPERLINK("x"),é';
let server: TestServer;
let admin: Awaited<ReturnType<TestServer["admin"]>>;
let bakerId: string;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  bakerId = (await server.join("Baker")).member.id;
  const ctx = { ...server.ctx, request: { id: "request-1", address: "192.0.2.7", agent } };
  await transact(server.db, async (tx) => {
    for (let n = 0; n < payments; n++) {
      await audit(tx, ctx, {
        action: "payment.made",
        actorId: admin.member.id,
        subjectId: "a-payment",
        details: { n },
      });
    }
  });
});
afterAll(() => server.close());

const list = async (filter = {}) => (await admin.api.audit.list.query(filter)).entries;

async function download(query: Record<string, string>) {
  const response = await fetchRoute(admin, `/api/audit/export?${new URLSearchParams(query)}`);
  return Buffer.from(await response.arrayBuffer()).toString();
}

async function check(text: string, publicKey?: string) {
  const file = temporaryPath();
  await writeFile(file, text);
  return verifyExport(file, publicKey ?? (await admin.api.audit.publicKey.query()));
}

test("a sign-in is recorded with its actor, agent, request and address, and a look at the address is too", async () => {
  await server.signIn("Baker");
  const [entry] = await list({ memberId: bakerId, action: "auth.signed_in" });
  expect(entry).toMatchObject({ actorName: "Baker", agent: expect.any(String) });
  expect(server.logLines.join("")).toContain(entry.requestId);
  expect(JSON.stringify(entry)).not.toContain("127.0.0.1");
  expect((await admin.api.audit.revealAddress.mutate({ sequence: entry.sequence })).address).toBe("127.0.0.1");
  expect((await list())[0]).toMatchObject({ action: "personal_data.viewed", actorName: "Admin", subjectName: "Baker" });
});

test("the list filters by member, action and date, and pages without gaps", async () => {
  const ofBaker = await list({ memberId: bakerId });
  expect(ofBaker.length).toBeGreaterThan(1);
  for (const entry of ofBaker) expect([entry.actorId, entry.subjectId]).toContain(bakerId);

  const [newest] = await list();
  expect((await list({ from: newest.at })).map(({ sequence }) => sequence)).toEqual([newest.sequence]);
  expect((await list({ before: newest.at }))[0].sequence).toBe(newest.sequence - 1);

  const seen = [];
  let cursor = null;
  do {
    const page = await admin.api.audit.list.query({ action: "payment.made", cursor });
    seen.push(...page.entries.map(({ details }) => JSON.parse(details).n));
    cursor = page.nextCursor;
  } while (cursor);
  expect(seen).toEqual(Array.from({ length: payments }, (_, n) => payments - 1 - n));
});

test("JSON is well-formed, and its manifest states count, dates and digest", async () => {
  const text = await download({ format: "json", action: "payment.made" });
  const { entries, manifest } = JSON.parse(text);
  expect(entries).toHaveLength(payments);
  expect(entries[7]).toMatchObject({ details: { n: 7 }, address: "192.0.2.7", actorName: "Admin", agent });
  const sha256 = createHash("sha256").update(text.replace(/.*\n$/, "")).digest("hex");
  expect(manifest).toMatchObject({ count: payments, firstAt: entries[0].at, lastAt: entries.at(-1).at, sha256 });
  expect((await list())[0]).toMatchObject({ action: "export.audit", actorName: "Admin" });
});

test("CSV is well-formed, and a formula stays text", async () => {
  const text = await download({ format: "csv", action: "payment.made" });
  const { data, errors } = Papa.parse(text, { header: true, skipEmptyLines: true });
  expect(errors).toEqual([]);
  expect(data).toHaveLength(payments + 1);
  expect(data[0]).toMatchObject({ agent: `'${agent}`, details: '{"n":0}' });
});

test("a bad filter is refused", async () => {
  await expect(download({ format: "xml" })).rejects.toMatchObject({ code: "invalid_input" });
  await expect(download({ format: "csv", from: "yesterday" })).rejects.toMatchObject({ code: "invalid_input" });
});

describe.each(["csv", "json"])("checking a %s export", (format) => {
  let text: string;
  beforeAll(async () => void (text = await download({ format, action: "payment.made" })));

  test("passes as it came, and when empty", async () => {
    expect(await check(text)).toMatchObject({ count: payments, filter: { action: "payment.made" } });
    expect(await check(await download({ format, action: "backup.made" }))).toMatchObject({ count: 0, firstAt: null });
  });

  test("fails once an entry, the manifest or the length has changed", async () => {
    await expect(check(text.replace("192.0.2.7", "192.0.2.8"))).rejects.toThrow("entries in");
    await expect(check(text.replace(/(count"+:)520/, (_, label) => `${label}519`))).rejects.toThrow("manifest of");
    for (const damaged of [text.slice(0, -700), `${text}more\n`, text.replace(/.\r?\n$/, " $&"), "", "\n"]) {
      await expect(check(damaged)).rejects.toThrow("does not end in a manifest");
    }
  });

  test("fails under another community's key", async () => {
    await expect(check(text, exportPublicKey({ derive: () => new Uint8Array(32) }))).rejects.toThrow(
      "another community",
    );
  });
});
