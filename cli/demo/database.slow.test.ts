import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { embeddedFolder } from "@/server/platform/db/embedded/cluster";
import { createTestDatabase } from "@/testing/database";
import { createServerProcess } from "@/testing/server-process";
import { demoEmail, demoEmails, demoPassword } from "./members";

const readiness = async (server) => (await fetch(`${server.url}/readyz`)).status;

test("the demo is made afresh if it was interrupted, is ready only when whole, and stays out of the real data", async () => {
  // At the usual level, the requests that make the demo are not logged.
  const server = await createServerProcess({ LOG_LEVEL: "debug" }, { demo: true });
  onTestFinished(() => server.close());
  await server.start(/auth\.finishSignUp/);
  expect(await readiness(server)).toBe(503);
  await server.kill();

  await server.start();
  expect(server.log()).toContain("Starting it afresh");
  expect(await readiness(server)).toBe(200);
  const members = await server.query(`SELECT "memberId" FROM "Credential" ORDER BY 1`);
  expect(members).toHaveLength(demoEmails.length);
  expect(existsSync(embeddedFolder(server.environment.DATA_DIR))).toBe(false);

  expect(await server.stop("SIGINT")).toBe(0);
  await server.start();
  expect(await server.query(`SELECT "memberId" FROM "Credential" ORDER BY 1`)).toEqual(members);
  const baker = await server.signIn("Baker", { email: demoEmail("Baker"), password: demoPassword });
  expect(baker.member.name).toBe("Baker");
});

test("the demo refuses a real community's database, as a real community refuses the demo's", async () => {
  const server = await createServerProcess({ DATABASE_URL: await createTestDatabase() });
  onTestFinished(() => server.close());
  await server.start();
  await server.stop();
  expect(await server.run(["start", "--demo"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("holds a real community"),
  });
  await server.query(`UPDATE "Community" SET demo = true`);
  expect(await server.run(["start"])).toMatchObject({ code: 1, stderr: expect.stringContaining("holds the demo") });
});
