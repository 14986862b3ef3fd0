import { existsSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { createTestDatabase, temporaryPath } from "@/testing/database";
import { startTestServer } from "@/testing/server";

let server;
beforeAll(async () => {
  server = await startTestServer();
});
afterAll(() => server.close());

test("a restart keeps the community, and its members signed in", async () => {
  const baker = await server.join("Baker");
  const { communityId } = server.services;
  await server.restart();
  expect(server.services.communityId).toBe(communityId);
  expect((await baker.api.auth.welcome.query()).member.name).toBe("Baker");
  expect((await server.signIn("Baker")).member.id).toBe(baker.member.id);
});

test.each([
  ["APP_SECRET", /app secret is not the one/],
  ["MASTER_KEY", /master key/],
])("a node with a different %s refuses to start", async (name, message) => {
  await expect(server.addNode({ [name]: "x".repeat(32) })).rejects.toThrow(message);
});

test("a node without the secrets refuses to start, and makes none up", async () => {
  const DATA_DIR = temporaryPath();
  await expect(server.addNode({ DATA_DIR })).rejects.toThrow(/app secret that is not here/);
  expect(existsSync(DATA_DIR)).toBe(false);
});

test("nodes that start together on an empty database serve one community", async () => {
  const shared = { DATABASE_URL: await createTestDatabase({ migrated: false }), DATA_DIR: temporaryPath() };
  const nodes = await Promise.all([1, 2, 3].map(() => startTestServer(shared)));
  onTestFinished(() => Promise.all(nodes.map((node) => node.close())));
  expect(new Set(nodes.map((node) => node.services.communityId)).size).toBe(1);
  expect(nodes.flatMap((node) => node.logLines).filter((line) => line.includes("Migrated"))).toHaveLength(1);
});
