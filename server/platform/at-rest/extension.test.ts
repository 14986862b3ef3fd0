import { randomUUID } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { dumpDatabase } from "@/testing/dump";
import { startTestServer, type TestServer } from "@/testing/server";
import { createDatabase, transact } from "../db/client";
import { emailIndex } from "./email-index";
import { atRestExtension } from "./extension";
import { atRestColumns } from "./fields";
import { unlessLocked } from "./unless-locked";

let server: TestServer;
beforeAll(async () => void (server = await startTestServer()));
afterAll(() => server.close());

const sql = async (text: string, ...values: unknown[]) => (await server.services.pool.query(text, values)).rows;
const member = (fields = {}) => ({
  id: randomUUID(),
  name: "Baker",
  searchName: "baker",
  status: "invited" as const,
  ...fields,
});
const session = (address: string) => ({
  id: randomUUID(),
  address,
  expiresAt: new Date(),
  unlockSalt: new Uint8Array(1),
});

test("the list has every column that the schema calls encrypted, and each exists", async () => {
  const files = await readdir("prisma/schema");
  const schema = (await Promise.all(files.map((name) => readFile(`prisma/schema/${name}`, "utf8")))).join("\n");
  const marked = [...schema.matchAll(/^model (\w+) \{([^]*?)^\}/gm)].flatMap(([, model, body]) =>
    [...body.matchAll(/encrypted at rest.*\n\s*(\w+) /gi)].map(([, field]) => `${model}.${field}`),
  );
  expect(marked.length).toBeGreaterThan(5);
  expect(atRestColumns.map(({ model, field }) => `${model}.${field}`)).toEqual(expect.arrayContaining(marked));
  for (const { model, field, id } of atRestColumns) await sql(`SELECT "${id}", length("${field}") FROM "${model}"`);
});

test("values are stored under a versioned prefix, differently each time, and read back", async () => {
  const fields = { email: "same@example.test", phone: "+31 6 5550 1234", address: "Ørsted Lane 7 🏡" };
  const made = await server.db.member.createManyAndReturn({ data: [member(fields), member(fields)] });
  expect(made).toMatchObject([fields, fields]);
  const stored = await sql(
    `SELECT email FROM "Member" WHERE id = ANY($1)`,
    made.map(({ id }) => id),
  );
  expect(stored[0].email).toMatch(/^qhenc:1:1:[\w-]+$/);
  expect(stored[0].email).not.toBe(stored[1].email);
  const dump = await dumpDatabase(server.services.pool);
  expect(dump).toContain(made[0].id);
  for (const value of Object.values(fields)) expect(dump).not.toContain(value);
});

test("writes and reads through relations are covered, in a transaction too", async () => {
  const [first, second] = [session("192.0.2.1"), session("192.0.2.2")];
  const { id } = await transact(server.db, (tx) => tx.member.create({ data: member({ sessions: { create: first } }) }));
  await server.db.member.upsert({
    where: { id },
    create: member(),
    update: { phone: { set: "set-phone" }, sessions: { createMany: { data: [second] } } },
  });
  await server.db.session.update({
    where: { id: first.id },
    data: { member: { update: { email: "nested@example.test" } } },
  });
  await server.db.member.update({
    where: { id },
    data: { sessions: { update: { where: { id: second.id }, data: { address: "192.0.2.3" } } } },
  });

  expect(await dumpDatabase(server.services.pool)).not.toMatch(/192\.0\.2\.|set-phone|nested@/);
  const where = { id: first.id };
  const read = await server.db.session.findUniqueOrThrow({
    where,
    include: { member: { include: { sessions: true } } },
  });
  expect(read.member).toMatchObject({ email: "nested@example.test", phone: "set-phone" });
  expect(read.member.sessions.map(({ address }) => address).sort()).toEqual(["192.0.2.1", "192.0.2.3"]);
  expect(await server.db.session.findUnique({ where }).member()).toMatchObject({ email: "nested@example.test" });
});

test("a query that would compare ciphertext is refused, and a test for null is not", async () => {
  const { member: members, session: sessions } = server.db;
  for (const query of [
    members.findMany({ where: { email: "a@example.test" } }),
    members.findMany({ where: { OR: [{ phone: { contains: "6" } }] } }),
    members.findMany({ orderBy: { email: "asc" } }),
    members.findMany({ distinct: ["email"] }),
    members.aggregate({ _max: { email: true } }),
    sessions.count({ where: { member: { is: { email: { not: "a" } } } } }),
  ]) {
    await expect(query).rejects.toThrow("encrypted at rest");
  }
  const { id } = await members.create({ data: member({ phone: "1" }) });
  expect(await members.count({ where: { id, email: null, phone: { not: null } } })).toBe(1);
});

test.each([
  ["moved from another field", `email`],
  ["moved from another model", `(SELECT address FROM "Session" WHERE "memberId" = $1)`],
  ["cut short", `left(address, -4)`],
  ["under an unknown key", `replace(address, 'qhenc:1:1:', 'qhenc:1:9:')`],
  ["in an unknown format", `replace(address, 'qhenc:1:', 'qhenc:2:')`],
])("a value %s is an error, and the rest of its row still reads", async (_how, expression) => {
  const data = member({ email: "moved@example.test", address: "Lane 1", sessions: { create: session("192.0.2.9") } });
  await server.db.member.create({ data });
  await sql(`UPDATE "Member" SET address = ${expression} WHERE id = $1`, data.id);
  const row = await server.db.member.findUniqueOrThrow({ where: { id: data.id } });
  expect(() => row.address).toThrow("Member.address does not decrypt");
  expect(() => JSON.stringify(row)).toThrow("does not decrypt");
  expect(row.email).toBe("moved@example.test");
});

test("while locked, a query that selects a value succeeds, and only reading the value fails", async () => {
  const { id } = await server.db.member.create({
    data: member({ email: "locked@example.test", sessions: { create: session("192.0.2.4") } }),
  });
  const locked = createDatabase(server.services.pool, atRestExtension({ keys: () => null }));
  const [where, select] = [{ memberId: id }, { name: true, email: true }];
  const rows = [
    await locked.member.findUnique({ where: { id }, select }),
    await transact(locked, (tx) => tx.member.update({ where: { id }, data: { locale: "nl" }, select })),
    (await locked.session.findMany({ where, select: { address: true, member: { select } } }))[0].member,
    (await locked.session.findFirst({ where, include: { member: { select } } })).member,
    await locked.session.findFirst({ where }).member({ select }),
  ];
  for (const row of rows) {
    expect(row.name).toBe("Baker");
    expect(unlessLocked(() => row.email)).toEqual({ locked: true });
  }
  expect(select).toEqual({ name: true, email: true });
});

test("the email index ignores case and surrounding space, and depends on the app secret", () => {
  const { secrets } = server.services;
  const index = emailIndex(secrets, "baker@example.test");
  expect(emailIndex(secrets, " Baker@Example.TEST ")).toBe(index);
  expect(emailIndex(secrets, "tutor@example.test")).not.toBe(index);
  expect(emailIndex({ derive: () => new Uint8Array(32) }, "baker@example.test")).not.toBe(index);
});
