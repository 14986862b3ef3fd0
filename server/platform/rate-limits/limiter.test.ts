import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { startTestServer } from "@/testing/server";
import { defaultRateLimits, rateLimitsSchema } from "../settings/rate-limits";
import { trustProxySchema } from "../settings/trust-proxy";
import { addressKey } from "./limiter";

let server, other;

beforeAll(async () => {
  server = await startTestServer({ RATE_LIMITS: "signIn=5/900,general=100/3600", TRUST_PROXY: "1" });
  other = await server.addNode();
});
afterAll(async () => {
  await other.close();
  await server.close();
});

const attempt = (node, key) =>
  node.services.rateLimiter.consume("signIn", key).then(
    () => "counted",
    (error) => error.code,
  );
const attempts = async (count, key) => {
  const outcomes = await Promise.all(Array.from({ length: count }, (_, n) => attempt(n % 2 ? server : other, key)));
  return outcomes.filter((outcome) => outcome !== "rate_limited");
};
const call = (node, forwardedFor) =>
  fetch(`${node.baseUrl}/api/trpc/members.search`, { headers: { "x-forwarded-for": forwardedFor } });

test("attempts made at once on two nodes share one limit, which is one key's alone", async () => {
  expect(await attempts(20, "baker@example.test")).toEqual(Array(5).fill("counted"));
  expect(await attempt(server, "tutor@example.test")).toBe("counted");
  expect(JSON.stringify(await server.db.rateLimit.findMany())).not.toContain("example");
});

test("a refund gives back one attempt, however many were refused", async () => {
  await attempts(9, "refunded");
  await other.services.rateLimiter.refund("signIn", "refunded");
  expect(await attempts(3, "refunded")).toEqual(["counted"]);
});

test("the count starts again when its window has passed", async () => {
  await attempts(6, "patient");
  await server.db.rateLimit.updateMany({ data: { resetsAt: new Date(0) } });
  expect(await attempts(6, "patient")).toHaveLength(5);
});

test("the general limit holds across nodes with few queries, and answers 429 with Retry-After", async () => {
  const spies = [server, other].map((node) => vi.spyOn(node.services.pool, "query"));
  const statuses = [];
  for (let n = 0; n < 120; n++) statuses.push((await call(n % 2 ? server : other, `${n}.0.0.1, 203.0.113.1`)).status);
  expect(statuses.slice(0, 100)).not.toContain(429);
  expect(statuses.slice(110)).toEqual(Array(10).fill(429));
  const writes = spies.flatMap((spy) => spy.mock.calls).filter(([sql]) => /INSERT INTO "RateLimit"/.test(sql));
  expect(writes).toHaveLength(22);

  const response = await call(server, "203.0.113.1");
  const { code, details } = (await response.json()).error.data;
  expect([code, String(details.retryAfterSeconds)]).toEqual(["rate_limited", response.headers.get("retry-after")]);
  expect(details.retryAfterSeconds).toBeGreaterThan(0);
  expect((await call(server, "203.0.113.2")).status).toBe(401);
});

test("an IPv6 network counts as one address", () => {
  const keyOf = (address) => addressKey({ request: { address } });
  expect(keyOf("2001:db8::1")).toBe(keyOf("2001:0DB8:0:0:a:b:c:d"));
  expect(keyOf("2001:db8::1")).not.toBe(keyOf("2001:db8:0:1::1"));
});

test("the defaults are the promised ones, and a bad setting is refused", () => {
  expect(rateLimitsSchema.parse(undefined)).toMatchObject({
    signIn: { count: 5, windowSeconds: 900 },
    signUp: { count: 10, windowSeconds: 3600 },
    reset: { count: 3, windowSeconds: 3600 },
  });
  expect(rateLimitsSchema.parse("reset=1/2, reset=3/4")).toEqual({
    ...defaultRateLimits,
    reset: { count: 3, windowSeconds: 4 },
  });
  for (const text of ["nonsense=1/2", "reset=0/2", "reset=5"])
    expect(rateLimitsSchema.safeParse(text).success).toBe(false);
  expect(trustProxySchema.safeParse("true").success).toBe(false);
});

test("the manual lists every rate with its default", () => {
  const manual = readFileSync(`${import.meta.dirname}/../../../docs/limits.md`, "utf8");
  const rows = [...manual.matchAll(/^\| `(\w+)` +\| (\d+) +\| (\d+) +\|/gm)];
  const listed = rows.map(([, name, count, seconds]) => [name, { count: +count, windowSeconds: +seconds }]);
  expect(Object.fromEntries(listed)).toEqual(defaultRateLimits);
});
