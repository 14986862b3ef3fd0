import { afterAll, beforeAll, expect, test } from "vitest";
import { startTestServer } from "@/testing/server";
import { transact } from "./client";

let server;
beforeAll(async () => {
  server = await startTestServer();
  await server.db.masterKeyVersion.createMany({ data: [101, 102].map((version) => ({ version, keyCheck: "" })) });
});
afterAll(() => server.close());

/** Two transactions that each do one step, wait for the other to have done so too, and then do the next. */
async function collide(first, second, options) {
  let attempts = 0;
  let arrived = 0;
  const cross = (mine, theirs) =>
    transact(
      server.db,
      async (tx) => {
        attempts++;
        await first(tx, mine, theirs);
        arrived++;
        await expect.poll(() => arrived).toBeGreaterThan(1);
        await second(tx, theirs, mine);
      },
      options,
    );
  await Promise.all([cross(101, 102), cross(102, 101)]);
  return attempts;
}

const update = (tx, version) => tx.masterKeyVersion.update({ where: { version }, data: { keyCheck: "changed" } });
const lock = (tx, version) => tx.$queryRaw`SELECT 1 FROM "MasterKeyVersion" WHERE version = ${version} FOR UPDATE`;
const read = (tx, version) => tx.masterKeyVersion.findUnique({ where: { version } });

test.each([
  ["a deadlock between model queries", update, update, {}],
  ["a deadlock between raw queries", lock, lock, {}],
  ["a serialisation failure", read, update, { isolationLevel: "Serializable" }],
])("runs the loser of %s again", async (_name, first, second, options) => {
  expect(await collide(first, second, options)).toBeGreaterThan(2);
});

test("does not run again after any other error", async () => {
  let attempts = 0;
  await expect(transact(server.db, (tx) => update(tx, 1000 + attempts++))).rejects.toMatchObject({ code: "P2025" });
  expect(attempts).toBe(1);
});
