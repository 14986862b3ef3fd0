import { expect, test } from "vitest";
import { createTestDatabase } from "@/testing/database";
import { migrate, readMigrations } from "./migrations";
import { withConnection } from "./pool";

test("nodes that start together migrate once", async () => {
  const url = await createTestDatabase({ migrated: false });
  const applied = await Promise.all([1, 2, 3].map(() => withConnection(url, migrate)));
  expect(applied.flat()).toEqual((await readMigrations()).map(({ name }) => name));
});

test.each([
  ["is newer than the code", "INSERT INTO _migrations VALUES ('9999_future', '')", /newer release.*9999_future/],
  ["was made with an altered migration", "UPDATE _migrations SET checksum = ''", /different version of migration/],
])("refuses a database that %s", async (_name, sql, message) => {
  await withConnection(await createTestDatabase(), async (client) => {
    await client.query(sql);
    await expect(migrate(client)).rejects.toThrow(message);
  });
});

test("a migration that fails leaves nothing behind", async () => {
  await withConnection(await createTestDatabase({ migrated: false }), async (client) => {
    await client.query(`CREATE TABLE "Member" (id int)`);
    await expect(migrate(client)).rejects.toThrow(/already exists/);
    const { rows } = await client.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
    expect(rows).toEqual([{ tablename: "Member" }]);
  });
});
