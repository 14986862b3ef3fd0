import { once } from "node:events";
import { existsSync } from "node:fs";
import { request } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import manifest from "@/package.json";
import { embeddedFolder, findPostmaster } from "@/server/platform/db/embedded/cluster";
import { temporaryPath } from "@/testing/database";
import { createServerProcess, runCommand } from "@/testing/server-process";

const oneLine = (pattern) => ({
  code: 1,
  stdout: "",
  stderr: expect.stringMatching(new RegExp(`^${pattern}[^\\n]*\\n$`)),
});
const statusOf = async (server, path) => (await fetch(server.url + path)).status;

test("has help, a version and honest exit codes", async () => {
  expect(await runCommand(["--version"])).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
  expect(await runCommand(["--help"])).toMatchObject({ code: 0, stdout: expect.stringContaining("restore") });
  expect(await runCommand(["serve-tea"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("unknown command"),
  });
  expect(await runCommand(["start"], { PORT: "eighty" })).toEqual(oneLine("PORT: must be a whole number"));
});

test("a command makes no install where there is none", async () => {
  const DATA_DIR = temporaryPath();
  expect(await runCommand(["verify"], { DATA_DIR })).toEqual(oneLine("There is no community in"));
  expect(existsSync(DATA_DIR)).toBe(false);
});

describe("a new install", () => {
  let server;
  const postmaster = () => findPostmaster(embeddedFolder(server.dataDir));
  beforeAll(async () => {
    server = await createServerProcess();
    await server.start();
  });
  afterAll(() => server.close());

  test("serves pages, and prints the link that makes its first admin", async () => {
    expect(await Promise.all(["/healthz", "/readyz", "/sign-in"].map((path) => statusOf(server, path)))).toEqual([
      200, 200, 200,
    ]);
    expect(server.setUpLink).toContain(`${server.url}/set-up#`);
    expect((await server.admin()).member.role).toBe("admin");
  });

  test("serves the same script with Brotli or without", async () => {
    const [script] = /\/_next\/static\/[^"]+\.js/.exec(await (await fetch(`${server.url}/sign-in`)).text());
    const get = (encoding) => fetch(server.url + script, { headers: { "accept-encoding": encoding } });
    const [small, plain] = [await get("gzip, br"), await get("br;q=0, identity")];
    expect([small, plain].map(({ headers }) => headers.get("content-encoding"))).toEqual(["br", null]);
    expect(await small.text()).toBe(await plain.text());
  });

  test("makes a second server on its port say so", async () => {
    expect(await server.run(["start"])).toEqual(oneLine(`Port ${server.environment.PORT} is in use`));
  });

  test("goes on serving after a command has used its database", async () => {
    const before = await postmaster();
    expect(await server.run(["verify"])).toMatchObject({ code: 0 });
    expect(await postmaster()).toEqual(before);
  });

  test("starts after kill -9, adopts its database, and prints no link once it is set up", async () => {
    const orphan = await postmaster();
    await server.kill();
    await server.start();
    expect(await postmaster()).toEqual(orphan);
    expect(server.setUpLink).toBeUndefined();
  });

  test("on SIGTERM finishes the request under way, ends live streams, and stops its database", async () => {
    const admin = await server.admin();
    await expect.poll(() => admin.live.status).toBe("connected");
    const headers = { "content-type": "application/json", "content-length": 2, expect: "100-continue" };
    const slow = request(`${server.url}/api/trpc/auth.startSignIn`, { method: "POST", headers });
    await once(slow, "continue");

    const stopped = server.stop("SIGTERM");
    await expect.poll(() => admin.live.status).not.toBe("connected");
    const [reply] = await once(slow.end("{}"), "response");
    expect(reply.resume().statusCode).toBe(400);
    // Past its own deadline of under ten seconds, the server exits with 1.
    expect(await stopped).toBe(0);
    expect(await postmaster()).toBeNull();
  });

  test("lets a command start the database for the while", async () => {
    expect(await server.run(["verify"])).toMatchObject({ code: 0 });
    expect(await postmaster()).toBeNull();
  });
});
