import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createTestDatabase } from "../database";
import { createServerProcess } from "../server-process";
import { openEverything } from "./open-everything";

const folder = path.join(import.meta.dirname, "fixtures");
const releases = readdirSync(folder)
  .filter((file) => file.endsWith(".json"))
  .map((file) => path.basename(file, ".json"));

// A fixture never changes after its release. If this fails, so would the upgrade of a real community.
test.each(releases)("a backup from release %s restores, migrates and opens in full", async (release) => {
  const { passphrase, password, readable } = JSON.parse(readFileSync(path.join(folder, `${release}.json`), "utf8"));
  const server = await createServerProcess({ DATABASE_URL: await createTestDatabase({ migrated: false }) });
  onTestFinished(() => server.close());

  expect(await server.run(["restore", path.join(folder, `${release}.tar.gz`)], passphrase)).toMatchObject({ code: 0 });
  await server.start();
  for (const [email, expected] of Object.entries(readable)) {
    expect(await openEverything(await server.signIn(email, { email, password }))).toMatchObject(expected);
  }
  expect(await server.run(["verify"])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/(: [1-9]\d* stored, none damaged.*\n.*){3}/),
  });
});
