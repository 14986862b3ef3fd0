import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import { foldForSearch } from "@/protocol/search-text";
import { startTestServer } from "@/testing/server";

let server, admin;
const rows = [
  ["Café Owner", "active"],
  ["Assistant Cafe Cook", "invited"],
  ["100% Baker", "active"],
  ["Cafe Applicant", "awaitingApproval"],
  ["Cafe Leaver", "deactivated"],
  ["Cafe Ghost", "deleted"],
].map(([name, status]) => ({ id: randomUUID(), name, searchName: foldForSearch(name), status }));

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  await server.db.member.createMany({ data: rows });
});
afterAll(() => server.close());

const found = async (query, more = {}) =>
  (await admin.api.members.search.query({ query, ...more })).map(({ name }) => name);

test("search ignores case and accents, finds only active and invited members, and puts beginnings first", async () => {
  expect(await found(" CAFE ")).toEqual(["Café Owner", "Assistant Cafe Cook"]);
  expect(await found("cook café")).toEqual(["Assistant Cafe Cook"]);
  expect(await found("cafe", { limit: 1 })).toEqual(["Café Owner"]);
});

test("wildcards are only text", async () => {
  expect([await found("%"), await found("_"), await found("\\")]).toEqual([["100% Baker"], [], []]);
});

test("an empty query lists the others, and the caller only on request", async () => {
  expect(await found("")).toHaveLength(3);
  expect(await found("adm", { includeSelf: true })).toEqual(["Admin"]);
});

test("a deactivated member keeps their name, and a deleted or unknown one has none", async () => {
  const ids = [rows[4].id, rows[5].id, randomUUID()];
  expect(await admin.api.members.names.query({ ids })).toEqual({
    [ids[0]]: "Cafe Leaver",
    [ids[1]]: null,
    [ids[2]]: null,
  });
});
