import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as z from "zod";
import { fetchRoute } from "@/client/connection";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { transact } from "@/server/platform/db/client";
import { parseInput } from "@/server/platform/http/errors";
import { createTestDatabase } from "@/testing/database";
import { serveOwnRoutes } from "@/testing/own-routes";
import { startRelay } from "@/testing/relay";
import { startTestServer } from "@/testing/server";

let relay, server, own, admin, work;

beforeAll(async () => {
  relay = await startRelay(await createTestDatabase());
  server = await startTestServer({ DATABASE_URL: relay.url });
  own = await serveOwnRoutes(server, [
    { method: "GET", path: "/api/work", access: "public", handle: ({ ctx }) => work(ctx) },
  ]);
  admin = await server.admin();
});
afterAll(async () => {
  await own.close();
  await server.close();
  await relay.cut();
});

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

function failureOfWork(doWork) {
  work = doWork;
  return failureOf(fetchRoute({ baseUrl: own.baseUrl, fetch }, "/api/work"));
}

const row = (key) => ({ key, count: 1, resetsAt: new Date() });

describe("a caller gets an AppError", () => {
  test("with the fields at fault and the request id, while the rest of its batch succeeds", async () => {
    const [error, names] = await Promise.all([
      failureOf(admin.api.members.names.query({ ids: [admin.member.id, "nonsense"] })),
      admin.api.members.names.query({ ids: [admin.member.id] }),
    ]);
    expect(error).toBeInstanceOf(AppError);
    expect(error).toMatchObject({ code: "invalid_input", fields: { "ids.1": expect.stringContaining("Invalid") } });
    await expect.poll(() => server.logLines.join()).toContain(`"requestId":"${error.requestId}"`);
    expect(names).toEqual({ [admin.member.id]: "Admin" });
  });

  test("with details, when the pipeline refuses the call before tRPC sees it", async () => {
    const error = await failureOf(admin.api.members.search.query({ query: "x".repeat(4 * limits.requestBodyBytes) }));
    expect(error).toMatchObject({ code: "too_large", details: { limitBytes: limits.requestBodyBytes } });
  });

  test("from a route", async () => {
    const error = await failureOfWork(async () => parseInput(z.object({ id: z.uuid() }), { id: "x" }));
    expect(error).toBeInstanceOf(AppError);
    expect(error).toMatchObject({
      code: "invalid_input",
      fields: { id: "Invalid UUID" },
      requestId: expect.any(String),
    });
  });

  test.for([
    ["offline", () => Promise.reject(new TypeError("fetch failed"))],
    ["offline", async () => new Response('{"result":{"da', { headers: { "content-type": "application/json" } })],
    ["unavailable", async () => new Response("<h1>Bad Gateway</h1>", { status: 502 })],
    ["too_large", async () => new Response("<h1>Too large</h1>", { status: 413 })],
  ])("%s, when the answer is not the server's", async ([code, send]) => {
    const { api } = server.connect(() => send);
    for (const query of ["batched", "alone".repeat(2000)]) {
      const error = await failureOf(api.members.search.query({ query }));
      expect(error).toBeInstanceOf(AppError);
      expect(error.code).toBe(code);
    }
  });
});

test("many queries with big inputs, made together, all fit", async () => {
  const ids = Array.from({ length: limits.largestPageSize }, () => randomUUID());
  const answers = await Promise.all(Array.from({ length: 25 }, () => admin.api.members.names.query({ ids })));
  expect(answers.map((names) => Object.keys(names).length)).toEqual(answers.map(() => ids.length));
});

describe("database errors map to the vocabulary", () => {
  const diskFull = "DO $$ BEGIN RAISE EXCEPTION USING ERRCODE = 'disk_full'; END $$";

  test.for([
    ["conflict", "a duplicate", ({ db }) => db.rateLimit.createMany({ data: [row("a"), row("a")] })],
    ["conflict", "a duplicate in SQL", ({ db }) => db.$executeRaw`INSERT INTO "Member" SELECT * FROM "Member"`],
    ["not_found", "a missing row", ({ db }) => db.member.findUniqueOrThrow({ where: { id: randomUUID() } })],
    ["invalid_input", "a NUL in text", ({ db }) => db.rateLimit.create({ data: row("a\0") })],
    ["disk_full", "a full disk in a transaction", ({ db }) => transact(db, (tx) => tx.$executeRawUnsafe(diskFull))],
    ["disk_full", "a full disk through the pool", ({ pool }) => pool.query(diskFull)],
    ["disk_full", "a full disk under a file", () => Promise.reject(Object.assign(new Error(), { code: "ENOSPC" }))],
  ])("%s for %s", async ([code, , doWork]) => {
    expect((await failureOfWork(doWork)).code).toBe(code);
  });

  test("a full disk under a model's write", async () => {
    await server.services.pool.query(`
      CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
      CREATE TRIGGER no_room BEFORE INSERT ON "RateLimit" FOR EACH ROW WHEN (new.key = 'full') EXECUTE FUNCTION no_room()`);
    expect((await failureOfWork(({ db }) => db.rateLimit.create({ data: row("full") }))).code).toBe("disk_full");
  });
});

test.for([
  ["a parser", async () => JSON.parse("marker")],
  ["Prisma", ({ db }) => db.member.create({ data: { name: "marker", phone: "marker" } })],
  ["a message", () => Promise.reject(new Error("Nobody at marker@example.test", { cause: new Error('No "marker"') }))],
])("an unexpected error from %s tells the caller nothing, and the log no value", async ([, doWork]) => {
  const error = await failureOfWork(doWork);
  expect({ ...error }).toEqual({
    name: "AppError",
    code: "internal",
    details: {},
    fields: {},
    requestId: expect.any(String),
  });
  const logged = server.logLines.find((line) => line.includes(error.requestId) && line.includes('"err"'));
  expect(logged).toContain("    at ");
  expect(logged).not.toContain("marker");
});

test("while the database is away the server answers 503 and signs nobody out, and then all resumes", async () => {
  await expect.poll(() => admin.live.status).toBe("connected");
  let reconnections = 0;
  admin.live.onConnected(() => reconnections++);

  const interrupted = await failureOfWork(({ db }) =>
    transact(db, async (tx) => {
      await tx.member.count();
      await relay.cut();
      await tx.member.count();
    }),
  );
  expect(interrupted.code).toBe("unavailable");
  expect((await failureOf(admin.api.members.search.query({ query: "" }))).code).toBe("unavailable");
  expect((await failureOfWork(({ db }) => transact(db, (tx) => tx.member.count()))).code).toBe("unavailable");
  const page = await admin.fetch(`${server.baseUrl}/chat`, { redirect: "manual", headers: { accept: "text/html" } });
  expect([page.status, page.headers.get("retry-after"), page.headers.get("set-cookie")]).toEqual([503, "5", null]);
  expect(await page.text()).toContain(page.headers.get("x-request-id"));
  const pageFor = async (headers) =>
    (await admin.fetch(`${server.baseUrl}/chat`, { headers: { accept: "text/html", ...headers } })).text();
  expect(await pageFor({ "accept-language": "nl-BE" })).toContain("Herlaad deze pagina over een minuut.");
  expect((await fetch(`${server.baseUrl}/readyz`)).status).toBe(503);
  expect((await fetch(`${server.baseUrl}/healthz`)).status).toBe(200);
  await expect.poll(() => admin.live.status).toBe("offline");

  await relay.restore();
  await expect.poll(() => reconnections).toBe(1);
  expect(await admin.api.members.search.query({ query: "", includeSelf: true })).toHaveLength(1);
  expect((await fetch(`${server.baseUrl}/readyz`)).status).toBe(200);
});

test("without a token there are no metrics", async () => {
  const response = await fetch(`${server.baseUrl}/metrics`, { headers: { authorization: "Bearer undefined" } });
  expect(response.status).toBe(404);
});
