import { expect, test } from "vitest";
import { withConnection } from "@/server/platform/db/pool";
import { createTestDatabase } from "@/testing/database";
import { readSchema, sqlToReach } from "./difference";

test("the migrations agree with the Prisma schema", async () => {
  await withConnection(await createTestDatabase(), async (client) => {
    expect(await sqlToReach(await readSchema(), client), "Run: npm run migration -- NAME").toBe("");
  });
});

test("a new model gives SQL that makes it, and that leaves hand-written things and other schemas alone", async () => {
  const content = "model Kettle {\n  id Int @id\n  note Bytes?\n}\n";
  const schema = [...(await readSchema()), { path: "kettles.prisma", content }];
  await withConnection(await createTestDatabase(), async (client) => {
    await client.query("CREATE SCHEMA queue; CREATE TABLE queue.job (id int)");
    const sql = await sqlToReach(schema, client);
    expect(sql).toContain('CREATE TABLE "Kettle"');
    expect(sql).not.toContain("DROP");
    await client.query(sql);
    expect(await sqlToReach(schema, client)).toBe("");
  });
});

test.each([
  ["a column", `ALTER TABLE "Member" ADD COLUMN stray int`, 'DROP COLUMN "stray"'],
  ["an index", `CREATE INDEX stray ON "Member" (id)`, 'DROP INDEX "stray"'],
  ["a default", `ALTER TABLE "KeyringEntry" ALTER chosen SET DEFAULT true`, '"chosen" SET DEFAULT false'],
])("%s that only a migration has is found", async (_, statement, remedy) => {
  await withConnection(await createTestDatabase(), async (client) => {
    await client.query(statement);
    expect(await sqlToReach(await readSchema(), client)).toContain(remedy);
  });
});

test("the SQL that takes a value out of an enum does not end the transaction that it runs in", async () => {
  await withConnection(await createTestDatabase(), async (client) => {
    await client.query(`ALTER TYPE "Custody" ADD VALUE 'stray'`);
    const sql = await sqlToReach(await readSchema(), client);
    expect(sql).toContain('CREATE TYPE "Custody_new"');
    expect(sql).not.toMatch(/BEGIN|COMMIT/);
  });
});
