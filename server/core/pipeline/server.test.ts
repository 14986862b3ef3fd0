import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { limits } from "@/protocol/limits";
import { serveOwnRoutes } from "@/testing/own-routes";
import { startTestServer } from "@/testing/server";

let server, own, admin, baker;

const echo = async ({ ctx, params, body, response }) => {
  response.end(JSON.stringify({ params, body: body.toString(), address: ctx.request.address }));
};
const routes = [
  { method: "PUT", path: "/api/echo/:word", access: "public", bodyLimitBytes: 100, handle: echo },
  { method: "GET", path: "/api/admins-only", access: "admin", handle: echo },
];
const pages = async (request, response) => response.end(JSON.stringify({ url: request.url, headers: request.headers }));

beforeAll(async () => {
  server = await startTestServer({ METRICS_TOKEN: "a-token-for-the-metrics-scraper-only" });
  own = await serveOwnRoutes(server, routes, { pages });
  admin = await server.admin();
  baker = await server.join("Baker");
});
afterAll(async () => {
  await own.close();
  await server.close();
});

const get = (path, init = {}, as = { fetch }) => as.fetch(own.baseUrl + path, { redirect: "manual", ...init });
const post = (path, body, headers = {}) =>
  get(
    `/api/trpc/${path}`,
    { method: "POST", body, headers: { "content-type": "application/json", ...headers } },
    baker,
  );

async function logOf(response) {
  const id = response.headers.get("x-request-id");
  const find = () =>
    server.logLines.map((line) => JSON.parse(line)).find((line) => line.requestId === id && line.route);
  await expect.poll(find).toBeDefined();
  return find();
}

describe("request ids", () => {
  test("a sane id is kept, and reaches the reply, the error and the log", async () => {
    const response = await get("/api/nothing", { headers: { "x-request-id": "from-the-proxy-1" } });
    expect(response.headers.get("x-request-id")).toBe("from-the-proxy-1");
    expect(await response.json()).toMatchObject({ requestId: "from-the-proxy-1" });
    expect(await logOf(response)).toMatchObject({ status: 404, errors: ["not_found"] });
  });

  test.for(["<b>markup</b>", "short", "x".repeat(65)])("%s is replaced", async (id) => {
    const response = await get("/healthz", { headers: { "x-request-id": id } });
    expect(response.headers.get("x-request-id")).toMatch(/^[\da-f-]{36}$/);
  });
});

describe("the log", () => {
  test("has route, status, duration, sizes and the member, and nothing of the input", async () => {
    const body = JSON.stringify({ query: "marker-in-body" });
    const line = await logOf(await post("members.search", body));
    expect(line).toMatchObject({ route: "members.search", status: 200, requestBytes: body.length });
    expect(line).toMatchObject({ memberId: baker.member.id, durationMs: expect.any(Number) });
    expect(line.responseBytes).toBeGreaterThan(0);

    await logOf(await get("/reset/Marker1InPath?token=marker-in-query"));
    await logOf(await get("/api/echo/marker-in-param", { method: "PUT" }));
    await logOf(await post("marker.in.procedure", "{}"));
    expect(server.logLines.join()).not.toMatch(/marker|baker@|127\.0\.0\.1/i);
  });

  test("flags a request that took longer than the setting", async () => {
    const { services } = server;
    const strict = await serveOwnRoutes(
      { services: { ...services, settings: { ...services.settings, slowRequestMs: 0 } } },
      [],
    );
    expect(await logOf(await fetch(`${strict.baseUrl}/api/nothing`))).toMatchObject({ slow: true, level: "warn" });
    await strict.close();
  });
});

describe("headers", () => {
  test.for(["/sign-in", "/api/nothing", "/api/trpc/members.search", "/healthz"])("%s is private", async (path) => {
    const headers = Object.fromEntries((await get(path)).headers);
    expect(headers).toMatchObject({
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      "x-frame-options": "DENY",
      "referrer-policy": "same-origin",
      "permissions-policy": expect.stringContaining("camera=()"),
      "content-security-policy": expect.stringContaining("frame-ancestors 'none'"),
    });
    expect(headers).not.toHaveProperty("strict-transport-security");
  });

  test("each page has a new nonce, which the renderer is told and a visitor cannot choose", async () => {
    const nonces = new Set(["chosen"]);
    for (const path of ["/", "/"]) {
      const response = await get(path, { headers: { "x-nonce": "chosen" } });
      const policy = response.headers.get("content-security-policy");
      const { headers } = await response.json();
      expect(policy).toMatch(/script-src 'self' 'nonce-[^']+' 'strict-dynamic' 'wasm-unsafe-eval';/);
      expect(policy).toContain(`'nonce-${headers["x-nonce"]}'`);
      expect(headers["content-security-policy"]).toBe(policy);
      expect(headers["x-request-id"]).toBe(response.headers.get("x-request-id"));
      nonces.add(headers["x-nonce"]);
    }
    expect(nonces.size).toBe(3);
  });

  test("under HTTPS there is HSTS, and the same host over HTTP is another origin", async () => {
    const node = await server.addNode({ PUBLIC_URL: "https://bank.example.test" });
    const from = (origin) => fetch(`${node.baseUrl}/api/nothing`, { method: "POST", headers: { origin } });
    const response = await from("https://bank.example.test");
    expect(response.status).toBe(404);
    expect(response.headers.get("strict-transport-security")).toContain("max-age=");
    expect((await from("http://bank.example.test")).status).toBe(403);
    await node.close();
  });
});

describe("origins", () => {
  test.for([{ origin: "https://other.example.test" }, { origin: "null" }, { "sec-fetch-site": "cross-site" }])(
    "a call with %o is refused",
    async (headers) => {
      const call = await post("members.search", '{"query":""}', headers);
      expect([call.status, (await call.json()).error.data.code]).toEqual([403, "cross_origin"]);
      const route = await get("/api/echo/a", { method: "PUT", headers });
      expect([route.status, (await route.json()).code]).toEqual([403, "cross_origin"]);
    },
  );

  test("the public origin and the one that the server was reached by are let in", async () => {
    for (const origin of [server.baseUrl, own.baseUrl]) {
      expect((await post("members.search", '{"query":""}', { origin })).status).toBe(200);
    }
  });

  test("the address is the socket's, whatever the request claims", async () => {
    const response = await get("/api/echo/a", { method: "PUT", headers: { "x-forwarded-for": "203.0.113.9" } });
    expect((await response.json()).address).toBe("127.0.0.1");
  });
});

describe("limits", () => {
  /** Never finishes its body, so an answer shows that the server did not wait for it. */
  async function unfinished(method, path, headers, start = "") {
    const request = httpRequest(own.baseUrl + path, {
      method,
      headers: { "content-type": "application/json", ...headers },
    });
    request.flushHeaders();
    request.write(start);
    const [response] = await once(request, "response");
    const body = JSON.parse(await text(response));
    request.destroy();
    return { status: response.statusCode, ...(body.error?.data ?? body) };
  }

  test("a body that declares too many bytes is refused before it is sent", async () => {
    const limitBytes = limits.requestBodyBytes;
    expect(await unfinished("POST", "/api/trpc/members.search", { "content-length": limitBytes + 1 })).toMatchObject({
      status: 413,
      code: "too_large",
      details: { limitBytes },
    });
    expect(await unfinished("PUT", "/api/echo/a", { "content-length": 101 })).toMatchObject({ status: 413 });
  });

  test("a body of undeclared length is cut off at the limit, and a route takes none", async () => {
    const start = " ".repeat(limits.requestBodyBytes + 1);
    expect(await unfinished("POST", "/api/trpc/members.search", {}, start)).toMatchObject({ status: 413 });
    expect(await unfinished("PUT", "/api/echo/a", {}, "x")).toMatchObject({ details: { expected: "content-length" } });
  });

  test("a body of exactly the limit is taken", async () => {
    expect((await post("members.search", '{"query":""}'.padEnd(limits.requestBodyBytes))).status).toBe(200);
  });

  test("a call that carries keys may be large, but not from a stranger", async () => {
    const path = "/api/trpc/keyrings.append";
    const response = await post("keyrings.append", "{}".padEnd(limits.requestBodyBytes + 1));
    expect((await response.json()).error.data.code).toBe("invalid_input");
    const declaring = (length) => unfinished("POST", path, { "content-length": length });
    expect(await declaring(limits.largeRequestBodyBytes)).toMatchObject({ code: "signed_out" });
    expect(await declaring(limits.largeRequestBodyBytes + 1)).toMatchObject({ code: "too_large" });
  });

  test("batches, nesting and URLs stop at their limits", async () => {
    const batch = (count) => {
      const inputs = Array.from({ length: count }, () => ({ ids: [] }));
      return post(`${inputs.map(() => "members.names").join()}?batch=1`, JSON.stringify({ ...inputs }));
    };
    expect((await batch(limits.callsPerBatch)).status).toBe(200);
    expect((await batch(limits.callsPerBatch + 1)).status).toBe(413);

    const nested = (depth) => `{"query":"\\"[[[[","x":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;
    expect((await post("members.search", nested(limits.jsonDepth))).status).toBe(200);
    expect((await post("members.search", nested(limits.jsonDepth + 1))).status).toBe(413);
    const input = encodeURIComponent(nested(limits.jsonDepth + 1));
    expect((await get(`/api/trpc/members.search?input=${input}`, {}, baker)).status).toBe(413);

    expect((await get(`/?${"a".repeat(limits.requestUrlBytes)}`)).status).toBe(413);
  });

  test("what is not JSON is malformed, with no word from the parser", async () => {
    for (const response of [
      await post("members.search", "{oops"),
      await post("members.search", "{}", { "content-type": "text/plain" }),
    ]) {
      expect(response.status).toBe(400);
      const { error } = await response.json();
      expect(error.message).toBe("malformed");
      expect(Object.keys(error.data).sort()).toEqual(["code", "details", "fields", "httpStatus", "requestId"]);
    }
  });
});

describe("routes", () => {
  test("get their decoded parameters and body", async () => {
    const response = await get("/api/echo/caf%C3%A9", { method: "PUT", body: "hello" });
    expect(await response.json()).toMatchObject({ params: { word: "café" }, body: "hello" });
    expect((await get("/api/echo/%E0", { method: "PUT" })).status).toBe(400);
  });

  test("answer errors as problem details", async () => {
    const response = await get("/api/echo/a");
    expect(response.headers.get("content-type")).toBe("application/problem+json");
    expect(response.headers.get("allow")).toBe("PUT");
    expect(await response.json()).toMatchObject({
      title: "Method Not Allowed",
      status: 405,
      code: "method_not_allowed",
    });
  });
});

describe("pages", () => {
  test("a signed-out visitor is sent to sign in, keeping the destination", async () => {
    const response = await get("/pay?to=someone&_rsc=1");
    expect(response.status).toBe(307);
    expect(response.headers.get("location")).toBe(`/sign-in?next=${encodeURIComponent("/pay?to=someone")}`);
    expect((await get("/pay", {}, baker)).status).toBe(200);
  });

  test.for([
    "/",
    "/sign-in",
    "/sign-up",
    "/set-up",
    "/recover",
    "/reset",
    "/help/keys",
    "/icon.svg",
    "/_next/static/a.js",
  ])("%s is public", async (path) => expect((await get(path)).status).toBe(200));

  test.for(["/admin", "/admin/members.x", "/%61dmin"])("only an admin gets %s", async (path) => {
    expect((await (await get(path, {}, admin)).json()).url).toBe(path);
    expect((await (await get(path, {}, baker)).json()).url).toBe("/no-such-page");
  });
});

test.for(["/admin", "/api/admins-only", "/api/trpc/audit.list"])(
  "refused access to %s is audited once",
  async (path) => {
    const response = await get(path, {}, baker);
    const entries = await server.db.auditEntry.findMany({ where: { requestId: response.headers.get("x-request-id") } });
    expect(entries).toMatchObject([{ action: "access.refused", actorId: baker.member.id }]);
  },
);

describe("probes", () => {
  test("the process is alive even while it is not ready", async () => {
    own.setReady(false);
    expect([(await get("/healthz")).status, (await get("/readyz")).status]).toEqual([200, 503]);
    own.setReady(true);
    expect((await get("/readyz")).status).toBe(200);
  });

  test("metrics need the token, and tell what happened", async () => {
    expect((await get("/metrics")).status).toBe(401);
    expect((await get("/metrics", { headers: { authorization: "Bearer wrong" } }, admin)).status).toBe(401);

    const { id } = baker.member;
    await server.db.openFailure.create({ data: { memberId: id, recordId: id, kind: "message", reason: "broken" } });
    await logOf(await post("members.names", '{"ids":1}'));
    await expect.poll(() => [admin.live.status, baker.live.status]).toEqual(["connected", "connected"]);
    const headers = { authorization: `Bearer ${server.environment.METRICS_TOKEN}` };
    const metrics = await (await get("/metrics", { headers })).text();
    for (const line of [
      'request_duration_seconds_count{route="members.names",status="400"} 1',
      'errors_total{code="invalid_input"} ',
      'open_failures{kind="message",reason="broken"} 1',
      "live_streams 2",
      'pool_connections{state="idle"}',
      "job_backlog ",
      "database_up 1",
    ]) {
      expect(metrics).toContain(`\nquiet_hours_${line}`);
    }
  });
});

test("closing lets a request under way finish, and takes no new one", async () => {
  const closing = await serveOwnRoutes(server, routes);
  const request = httpRequest(`${closing.baseUrl}/api/echo/a`, { method: "PUT", headers: { "content-length": 4 } });
  request.write("he");
  await once(closing.server, "request");
  const closed = closing.close();
  await expect(fetch(`${closing.baseUrl}/healthz`)).rejects.toThrow();
  const [response] = await once(request.end("re"), "response");
  expect(JSON.parse(await text(response)).body).toBe("here");
  await closed;
});
