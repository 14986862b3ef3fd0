import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as z from "zod";
import { changeRole } from "@/client/admin/members";
import type { AccessCases, Cast } from "@/testing/access";
import { checkNoteAccess } from "@/testing/note-access";
import { noteFields } from "@/testing/notes";
import { startTestServer } from "@/testing/server";
import { declaredProcedures } from "./core/pipeline/declared-procedures";
import { features } from "./features";
import { appRouter } from "./router";

const files = import.meta.glob<AccessCases<object>>("./**/access.cases.ts", { eager: true, import: "default" });
const cases = new Map(Object.values(files).flatMap((file) => Object.entries(file.cases)));

const procedures = declaredProcedures(appRouter);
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

const schemasOf = ({ inputs }) => inputs.map((input) => z.toJSONSchema(input, { io: "input", unrepresentable: "any" }));

const anyUuid = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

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
    const unbounded = procedures.flatMap((one) => schemasOf(one).flatMap((schema) => unboundedIn(schema, one.path)));
    expect(unbounded).toEqual([]);
  });

  test("whatever takes an id has a case that makes a call", () => {
    // The grants in a change to one's own keys name parties, but that list must be empty.
    const withoutChange = (name, value) => (name === "change" ? undefined : value);
    // An id's pattern, or the empty schema of a party or a subject.
    const id = /"uuid"|\[0-9a-f\]\{8\}|(?<!"(properties|default)"):\{\}/;
    const takesId = ({ name, logged }) => {
      const procedure = procedures.find(({ path }) => path === name);
      return procedure ? id.test(JSON.stringify(schemasOf(procedure), withoutChange)) : logged.includes(":");
    };
    expect(namesOf(endpoints.filter(takesId))).toEqual(expect.arrayContaining(["board.get", "chat.openDirect"]));
    expect(namesOf(endpoints.filter((one) => takesId(one) && cases.get(one.name)?.kind === "unowned"))).toEqual([]);
  });
});

describe("who is let in", () => {
  let cast: Cast;
  /** Every request that the outsider has sent. */
  const sent = [];
  const recording = (send) => (url, init) => (sent.push({ url: String(url), init }), send(url, init));

  beforeAll(async () => {
    const server = await startTestServer();
    const admin = await server.admin();
    const [owner, peer, outsider] = [
      await server.join("Gardener"),
      await server.join("Baker"),
      await server.join("Tutor", { connection: server.connect(recording) }),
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
    const errors = logLines.slice(start).flatMap((line) => JSON.parse(line).errors ?? []);
    expect(errors).not.toContain("internal");
    return result;
  }

  /** Sends the outsider's refused request again, and once more with ids that nothing has. Members and organisations are no secret. */
  async function answersWithAndWithoutRecords(name: string, from: number) {
    const { server, outsider } = cast;
    const target = name.includes(" ") ? name.split(" ")[1].split(":")[0] : `/api/trpc/${name}`;
    const { url, init } = sent.slice(from).findLast((request) => request.url.includes(target));
    const known = [...(await server.db.member.findMany()), ...(await server.db.organisation.findMany())];
    const swaps = new Map(known.map(({ id }) => [id, id]));
    const swap = (id) => swaps.get(id) ?? swaps.set(id, randomUUID()).get(id);
    const answerTo = async (alter) => {
      const body = typeof init?.body === "string" ? alter(init.body) : init?.body;
      const response = await outsider.fetch(alter(url), { ...init, body, signal: undefined });
      return (await response.text()).replace(/"requestId":"[^"]*"/g, "");
    };
    return [await answerTo((text) => text), await answerTo((text) => text.replace(anyUuid, swap))];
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
          const from = sent.length;
          expect(await reaching(name, () => outcomeOf(accessCase.call(made.outsider, made)))).toMatch(refusal);
          const [withRecords, without] = await answersWithAndWithoutRecords(name, from);
          expect.soft(withRecords, "the answer where no such record exists").toBe(without);
          const outcome = await reaching(name, () => outcomeOf(accessCase.call(made.owner, made)));
          expect(outcome, "the owner's call").not.toMatch(refusal);
          expect(outcome, "the owner's call").not.toMatch(/^(internal|invalid_input|malformed)$/);
        } else if (accessCase.kind === "hides") {
          const secret = accessCase.secret(made);
          const seen = await reaching(name, () => accessCase.call(made.outsider, made));
          expect(JSON.stringify(seen ?? null)).not.toContain(secret);
          expect(JSON.stringify(await accessCase.call(made.owner, made)), "the owner's answer").toContain(secret);
        }
      });
    });
  }

  describe("a note", () => {
    let members;
    beforeAll(async () => {
      const { server, ...shared } = cast;
      const moderator = await server.join("Moderator");
      await changeRole(cast.admin, moderator.member.id, "moderator");
      members = [...Object.values(shared), moderator];
    });

    test.for(noteFields())("$kind $name is for its circle alone", (field) =>
      checkNoteAccess(cast.server, members, field),
    );
  });
});
