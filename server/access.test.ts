import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as z from "zod";
import type { AccessCases, Cast } from "@/testing/access";
import { startTestServer } from "@/testing/server";
import { features } from "./features";
import { declaredProcedures } from "./http/declared-procedures";

const files = import.meta.glob<AccessCases<object>>("./**/access.cases.ts", { eager: true, import: "default" });
const cases = new Map(Object.values(files).flatMap((file) => Object.entries(file.cases)));

const procedures = declaredProcedures();
const json = { "content-type": "application/json" };

/** Every procedure and route, with a request that reaches it. Access is checked before input, so it needs none. */
const endpoints = [
  ...procedures.map(({ path, access }) => ({
    name: path,
    logged: path,
    access,
    url: `/api/trpc/${path}`,
    init: { method: "POST", headers: json },
  })),
  ...features
    .flatMap((feature) => feature.routes ?? [])
    .map(({ method, path, access }) => ({
      name: `${method} ${path}`,
      logged: path,
      access,
      url: path.replace(/:\w+|\*/g, randomUUID()),
      init: { method },
    })),
];

const namesOf = (list) => list.map(({ name }) => name).sort();

/** The places in a JSON Schema that take a text or a list of any length. */
function unboundedIn(node, place: string): string[] {
  if (typeof node !== "object" || node === null) return [];
  const fixedForm = node.enum ?? node.const ?? /^(uuid|date|date-time|time)$/.exec(node.format ?? "");
  const boundedPattern = /^\^[^*+]*\$$/.test(node.pattern ?? "") && !node.pattern.includes(",}");
  const openText = node.type === "string" && node.maxLength === undefined && !fixedForm && !boundedPattern;
  const openList = node.type === "array" && node.maxItems === undefined && !node.prefixItems;
  if (openText || openList) return [place];
  return Object.entries(node).flatMap(([key, child]) =>
    unboundedIn(child, key === "properties" ? place : `${place}.${key}`),
  );
}

describe("what the API declares", () => {
  test("only what is listed as public is public", () => {
    const listed = [...cases].filter(([, { kind }]) => kind === "public").map(([name]) => name);
    expect(namesOf(endpoints.filter(({ access }) => access === "public"))).toEqual(listed.sort());
  });

  test("everything that more than the admins may call has an access case", () => {
    expect(namesOf(endpoints.filter(({ name, access }) => access !== "admin" && !cases.has(name)))).toEqual([]);
  });

  test("no case is left over from something that is gone", () => {
    expect([...cases.keys()].filter((name) => !namesOf(endpoints).includes(name))).toEqual([]);
  });

  test("every input is a Zod schema whose texts and lists have a longest length", () => {
    const unbounded = procedures.flatMap(({ path, inputs }) =>
      inputs.flatMap((input) => unboundedIn(z.toJSONSchema(input, { io: "input", unrepresentable: "any" }), path)),
    );
    expect(unbounded).toEqual([]);
  });
});

describe("who is let in", () => {
  let cast: Cast;

  beforeAll(async () => {
    const server = await startTestServer();
    const admin = await server.admin();
    const [owner, peer, outsider] = [
      await server.join("Gardener"),
      await server.join("Baker"),
      await server.join("Tutor"),
    ];
    cast = { server, admin, owner, peer, outsider };
  });
  afterAll(() => cast.server.close());

  describe("by level", () => {
    let visitor;
    beforeAll(async () => {
      visitor = await cast.server.join("Visitor");
    });

    test.for([
      { who: "someone signed out", levels: ["session", "member", "moderator", "admin"], code: "signed_out" },
      {
        who: "someone awaiting approval, whatever their role",
        row: { status: "awaitingApproval", role: "admin" },
        levels: ["member", "moderator", "admin"],
        code: "forbidden",
      },
      { who: "a member", row: { status: "active", role: "member" }, levels: ["moderator", "admin"], code: "forbidden" },
      { who: "a moderator", row: { status: "active", role: "moderator" }, levels: ["admin"], code: "forbidden" },
      {
        who: "a deactivated admin",
        row: { status: "deactivated", role: "admin" },
        levels: ["session", "member", "moderator", "admin"],
        code: "signed_out",
      },
    ])("$who is refused everything above their level", async ({ row, levels, code }) => {
      if (row) await cast.server.db.member.update({ where: { id: visitor.member.id }, data: row });
      const caller = row ? visitor : cast.server.connect();
      const closed = endpoints.filter(({ access }) => levels.includes(access));
      expect(closed.length).toBeGreaterThan(0);
      for (const { name, url, init } of closed) {
        const response = await caller.fetch(cast.server.baseUrl + url, init);
        expect.soft(await response.text(), name).toContain(`"code":"${code}"`);
      }
    });
  });

  /** Runs a case's call, and makes sure that it reached the endpoint that the case is for. */
  async function reaching<Result>(name: string, run: () => Promise<Result>): Promise<Result> {
    const { logLines } = cast.server;
    const start = logLines.length;
    const result = await run();
    const routes = () => logLines.slice(start).flatMap((line) => JSON.parse(line).route?.split(",") ?? []);
    await expect.poll(routes).toContain(endpoints.find((endpoint) => endpoint.name === name)?.logged);
    return result;
  }

  const outcomeOf = (call: Promise<unknown>) =>
    call.then(
      () => "answered",
      (error) => error.code ?? Promise.reject(error),
    );

  for (const [file, { setUp, cases: own }] of Object.entries(files)) {
    const runnable = Object.entries(own).filter(([, accessCase]) => !("reason" in accessCase));
    if (runnable.length === 0) continue;

    describe(`another member, ${file}`, () => {
      let made;
      beforeAll(async () => {
        made = { ...cast, ...(await setUp?.(cast)) };
      });

      test.for(runnable)("%s", async ([name, accessCase]) => {
        const refusal = /^(not_found|forbidden)$/;
        if (accessCase.kind === "checked") {
          await reaching(name, () => accessCase.check(made));
        } else if (accessCase.kind === "refused") {
          expect(await reaching(name, () => outcomeOf(accessCase.call(made.outsider, made)))).toMatch(refusal);
          expect(await outcomeOf(accessCase.call(made.owner, made)), "the owner's call").not.toMatch(refusal);
        } else if (accessCase.kind === "hides") {
          const secret = accessCase.secret(made);
          const seen = await reaching(name, () => accessCase.call(made.outsider, made));
          expect(JSON.stringify(seen ?? null)).not.toContain(secret);
          expect(JSON.stringify(await accessCase.call(made.owner, made)), "the owner's answer").toContain(secret);
        }
      });
    });
  }
});
