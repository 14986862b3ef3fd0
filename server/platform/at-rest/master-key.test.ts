import { expect, onTestFinished, test } from "vitest";
import { startTestServer } from "@/testing/server";
import { keyFilePath, stretchPassphrase, writeKeyFile } from "./key-file";
import { generateKeyVersion } from "./key-set";

test("a running server is locked for as long as its key file is another install's", async () => {
  const server = await startTestServer();
  onTestFinished(() => server.close());
  await server.admin();
  const file = keyFilePath(server.ctx.settings);
  const right = server.ctx.masterKey.keys();

  for (const wrong of [[generateKeyVersion(1)], [generateKeyVersion(2), generateKeyVersion(1)]]) {
    await writeKeyFile(file, wrong, null);
    await expect(server.join("Baker")).rejects.toMatchObject({ code: "server_locked" });
  }
  await writeKeyFile(file, [generateKeyVersion(2), ...right], null);
  expect((await server.join("Baker")).member.name).toBe("Baker");
  await writeKeyFile(file, right, null);
  expect(server.ctx.masterKey.locked).toBe(true);
});

test("a server that starts locked is not unlocked by another install's file", async () => {
  const server = await startTestServer();
  onTestFinished(() => server.close());
  const file = keyFilePath(server.ctx.settings);
  const right = server.ctx.masterKey.keys();
  await writeKeyFile(file, right, await stretchPassphrase("a long passphrase"));
  await server.restart();
  await writeKeyFile(file, [generateKeyVersion(1)], null);
  expect(server.ctx.masterKey.locked).toBe(true);
  await writeKeyFile(file, right, null);
  expect(server.ctx.masterKey.locked).toBe(false);
});
