import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { readFile } from "@/client/files/download";
import { uploadFile } from "@/client/files/upload";
import { createTestDatabase, temporaryPath } from "../database";
import { startS3 } from "../s3";
import { createServerProcess } from "../server-process";
import { startTraffic } from "./traffic";

const secrets = { APP_SECRET: randomBytes(32).toString("base64"), MASTER_KEY: randomBytes(32).toString("base64") };
let s3, first, second, baker, tutor;
/** Where Baker's requests go, as a proxy would decide. */
let bakersNode;

beforeAll(async () => {
  s3 = await startS3();
  const DATABASE_URL = await createTestDatabase({ migrated: false });
  const shared = { ...secrets, ...s3.environment, DATABASE_URL, RATE_LIMITS: "signIn=2/3600" };
  [first, second] = [await createServerProcess(shared), await createServerProcess(shared)];
  await Promise.all([first.start(), second.start()]);
  // Of links that are printed at the same moment, only the later works. One more start settles which.
  await first.stop();
  await first.start();

  bakersNode = first;
  const routed = (send) => (input, init) => send(String(input).replace(first.url, bakersNode.url), init);
  baker = await first.join("Baker", { connection: first.connect(routed) });
  tutor = await first.join("Tutor", { connection: second.connect() });
});
afterAll(async () => {
  await Promise.all([first.close(), second.close()]);
  await s3.close();
});

test("nodes that start together migrate once", () => {
  expect((first.log() + second.log()).match(/Migrated the database/g)).toHaveLength(1);
});

test("failed sign-ins are counted across nodes", async () => {
  const attempt = (node) => node.signIn("Admin", { password: "not the password" }).catch((error) => error.code);
  expect([await attempt(first), await attempt(second), await attempt(first)]).toEqual([
    "sign_in_failed",
    "sign_in_failed",
    "rate_limited",
  ]);
});

test("a conversation across two nodes, with its files, outlives one of them", async () => {
  const content = randomBytes(100_000);
  const file = await uploadFile(baker, new File([content], "recipe.bin"));
  const traffic = await startTraffic([[baker, tutor]]);
  onTestFinished(() => traffic.abandon());
  await traffic.progress();
  await traffic.arrival();

  await first.kill();
  bakersNode = second;
  await traffic.progress();
  await traffic.finish();
  expect(content.equals(Buffer.from(await (await readFile(baker, file)).arrayBuffer()))).toBe(true);
  expect([first, second].map((node) => existsSync(node.dataDir))).toEqual([false, false]);
});

test("a backup moves the community from its own database and S3 to the embedded one and the disk", async () => {
  const archive = temporaryPath();
  expect(await second.run(["backup", archive])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("secrets are left out"),
  });
  const single = await createServerProcess(secrets);
  onTestFinished(() => single.close());
  expect(await single.run(["restore", archive])).toMatchObject({ code: 0 });
  expect(existsSync(path.join(single.dataDir, "files", baker.member.id))).toBe(true);
  expect(await single.run(["verify"])).toMatchObject({ code: 0 });
});
