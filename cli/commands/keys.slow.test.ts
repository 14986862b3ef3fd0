import { randomUUID } from "node:crypto";
import { readFile, rename, writeFile } from "node:fs/promises";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { openDirect, readHistory } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import { person } from "@/protocol/party";
import { heldKeys } from "@/server/features/at-rest/change-key";
import { unlockMessage } from "@/server/features/at-rest/unlock";
import { keyFilePath } from "@/server/platform/at-rest/key-file";
import { loadMasterKey } from "@/server/platform/at-rest/master-key";
import { recryptColumn } from "@/server/platform/at-rest/recrypt";
import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import { runInProcess } from "@/testing/command";
import { temporaryPath } from "@/testing/database";
import { startTestServer, type TestServer } from "@/testing/server";
import { keysCommand } from "./keys";
import { unlockCommand } from "./unlock";
import { verifyCommand } from "./verify";

const typed = vi.hoisted((): string[] => []);
// Test files share their modules, and this one needs its own.
vi.hoisted(() => vi.resetModules());
afterAll(() => vi.doUnmock("../prompt"));
afterAll(() => void vi.resetModules());
vi.mock("../prompt", () => ({ ask: async () => typed.shift(), askSecret: async () => typed.shift() }));

const phones = 1200;
const passphrase = "eleven green bottles";
let server: TestServer;
let bakerId: string;

function run(command: typeof keysCommand, args: string, ...answers: string[]) {
  typed.splice(0, Infinity, ...answers);
  return runInProcess(command, args.split(" ").filter(Boolean), server.environment);
}
const keys = (args: string, ...answers: string[]) => run(keysCommand, args, ...answers);
const status = async () => (await keys("status")).stdout;
const baker = () => server.db.member.findUniqueOrThrow({ where: { id: bakerId } });
const keyFile = () => keyFilePath(server.services.settings);
const load = (changes = {}) =>
  loadMasterKey({ pool: server.services.pool, settings: { ...server.services.settings, ...changes } });

beforeAll(async () => {
  server = await startTestServer();
  bakerId = (await server.join("Baker")).member.id;
  const row = { name: "Imported", searchName: "imported", status: "invited" as const };
  await server.db.member.createMany({
    data: Array.from({ length: phones }, (_, index) => ({ ...row, id: randomUUID(), phone: `phone ${index}` })),
  });
});
afterAll(() => server.close());

describe("beside a live server", () => {
  test("a dry run says what it would do and changes nothing", async () => {
    const before = [await status(), await readFile(keyFile(), "utf8")];
    expect((await keys("rotate --dry-run")).stdout).toContain(`Member.phone: ${phones} would be encrypted`);
    expect((await keys("decrypt --dry-run")).stdout).toContain(`Member.phone: ${phones} would be decrypted`);
    expect([await status(), await readFile(keyFile(), "utf8")]).toEqual(before);
  });

  test("rotating one field leaves the others, and the server takes up the new key at once", async () => {
    const { stderr } = await keys("rotate --model member --field phone");
    expect(stderr).toContain(`Member.phone: 500 of ${phones}`);
    expect(await status()).toMatch(/Member.email: 2 under version 1\nMember.phone: 1200 under version 2\n/);
    expect((await server.db.member.findFirstOrThrow({ where: { status: "invited" } })).phone).toMatch(/^phone \d+$/);
    await server.db.member.update({ where: { id: bakerId }, data: { address: "Lane 1" } });
    expect(await status()).toContain("Member.address: 1 under version 2");
  });

  test("a version that is still in use cannot be left out", async () => {
    const [newest] = (await readFile(keyFile(), "utf8")).split(",");
    await expect(load({ masterKey: newest })).rejects.toThrow("lacks version 1");
    await keys("encrypt");
    expect(await status()).not.toContain("under version 1");
    expect((await load({ masterKey: newest })).locked).toBe(false);
  });

  test("the audit log still verifies with its addresses under the new key", async () => {
    expect(await status()).toMatch(/AuditEntry.address: \d+ under version 2\n/);
    expect(await run(verifyCommand, "")).toMatchObject({ code: 0, stdout: expect.stringContaining("intact") });
  });

  test("decrypt asks first", async () => {
    await expect(keys("decrypt --field phone", "no")).rejects.toThrow("Nothing was decrypted");
    expect(await status()).not.toContain("plain");
    await keys("decrypt --field phone", "yes");
    expect(await status()).toContain(`Member.phone: ${phones} plain`);
  });

  test("an interrupted run keeps its batches, and the next one finishes", async () => {
    const column = { model: "Member", field: "phone", id: "id" };
    const onProgress = () => {
      throw new Error("interrupted");
    };
    const options = { direction: "encrypt" as const, dryRun: false, onProgress };
    await expect(recryptColumn(server.services.pool, heldKeys(server.ctx), column, options)).rejects.toThrow(
      "interrupted",
    );
    expect(await status()).toContain("Member.phone: 500 under version 2, 700 plain");
    expect((await keys("encrypt")).stdout).toContain("Member.phone: 700 encrypted");
    const rows = await server.db.member.findMany({ where: { status: "invited" } });
    expect(new Set(rows.map(({ phone }) => phone))).toEqual(
      new Set(Array.from({ length: phones }, (_, n) => `phone ${n}`)),
    );
  });

  test("an edit made between a batch's read and its write is kept", async () => {
    const { pool } = server.services;
    const editingPool = {
      async query(text: string, values: unknown[]) {
        if (text.startsWith("UPDATE"))
          await server.db.member.update({ where: { id: bakerId }, data: { address: "Lane 2" } });
        return pool.query(text, values);
      },
    };
    const column = { model: "Member", field: "address", id: "id" };
    await recryptColumn(editingPool, heldKeys(server.ctx), column, { direction: "decrypt", dryRun: false });
    expect((await baker()).address).toBe("Lane 2");
  });

  test("a damaged value is reported and left, and an unknown field is named", async () => {
    await server.services.pool.query(`UPDATE "Member" SET address = 'qhenc:1:1:AAAA' WHERE id = $1`, [bakerId]);
    expect(await keys("encrypt")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("1 could not be decrypted"),
    });
    await server.db.member.update({ where: { id: bakerId }, data: { address: null } });
    await expect(keys("encrypt --field name")).rejects.toThrow("They are Member.email");
  });
});

describe("at start", () => {
  test("a wrong, malformed or missing key is refused", async () => {
    await expect(load({ masterKey: `2:${"x".repeat(32)}` })).rejects.toThrow("version 2 is not the one");
    await expect(load({ masterKey: `3:${"x".repeat(32)}` })).rejects.toThrow("lacks version 2");
    await expect(load({ masterKey: "short" })).rejects.toThrow("at least 32 characters");
    await rename(keyFile(), `${keyFile()}.away`);
    await expect(load()).rejects.toThrow("master key that is not here");
    await rename(`${keyFile()}.away`, keyFile());
  });

  test("a key from the environment rotates by the steps that the command prints", async () => {
    const old = (await readFile(keyFile(), "utf8")).trim();
    const withKey = (MASTER_KEY: string, args: string[]) =>
      runInProcess(keysCommand, args, { ...server.environment, MASTER_KEY });
    const refusal = await withKey(old, ["rotate"]).catch((error) => error);
    const [fresh] = /^3:\S+/m.exec(refusal.message);
    expect((await withKey(`${old},${fresh}`, ["encrypt"])).stdout).toContain("Member.email: 0 encrypted");
    expect((await withKey(`${fresh},${old}`, ["encrypt"])).stdout).toContain("Member.email: 2 encrypted");
    await writeFile(keyFile(), `${fresh},${old}`);
    expect((await baker()).email).toBe("baker@example.test");
  });
});

describe("under a passphrase", () => {
  test("the file no longer holds the key, and a running server stays unlocked", async () => {
    const [{ secret }] = heldKeys(server.ctx);
    await expect(keys("passphrase", "short")).rejects.toThrow("at least 10");
    const { isTTY } = process.stdin;
    process.stdin.isTTY = true;
    const mistyped = keys("passphrase", passphrase, "something else").finally(() => (process.stdin.isTTY = isTTY));
    await expect(mistyped).rejects.toThrow("differ");
    await keys("passphrase", passphrase, passphrase);
    expect(await readFile(keyFile(), "utf8")).not.toContain(secret);
    expect(server.services.masterKey.locked).toBe(false);
  });

  test("after a restart members sign in, while personal data is locked and cannot be written", async () => {
    const passphraseKey = server.services.masterKey.passphraseKey();
    await server.restart();
    const session = await server.signIn("Baker");
    const row = await baker();
    expect(row.name).toBe("Baker");
    expect(unlessLocked(() => row.email)).toEqual({ locked: true });
    const write = server.db.member.update({ where: { id: bakerId }, data: { phone: "1" } });
    await expect(write).rejects.toMatchObject({ code: "server_locked" });
    await expect(server.join("Tutor")).rejects.toMatchObject({ code: "server_locked" });
    expect(await run(verifyCommand, "")).toMatchObject({ code: 0, stdout: expect.stringContaining("not checked") });

    vi.spyOn(Date, "now").mockReturnValueOnce(Date.now() - 120_000);
    const stale = unlockMessage(server.services.secrets, passphraseKey);
    const foreign = unlockMessage({ derive: () => new Uint8Array(32) }, passphraseKey);
    for (const message of [stale, foreign]) {
      await expect(session.api.atRest.unlock.mutate({ message })).rejects.toMatchObject({ code: "forbidden" });
    }
    expect(server.services.masterKey.locked).toBe(true);
  });

  test("chat and payments work while locked, and only the payment is audited", async () => {
    const [session, admin] = [await server.signIn("Baker"), await server.signIn("Admin")];
    const chat = await openDirect(session, person(admin.member.id));
    const entriesBefore = await server.db.auditEntry.count();
    await sendMessage(session, chat, { text: "Still here" });
    expect((await readHistory(admin, chat.id)).entries[0].opened.content.text).toBe("Still here");
    expect(await server.db.auditEntry.count()).toBe(entriesBefore);

    await pay(session, { to: person(admin.member.id), amountMinutes: 30, text: "Bread" });
    expect((await admin.api.audit.list.query({ action: "payment.made" })).entries).toMatchObject([
      { actorName: "Baker" },
    ]);
    expect(server.services.masterKey.locked).toBe(true);
  });

  test("a setting refuses a locked start, and a passphrase file starts unlocked", async () => {
    await expect(server.addNode({ REQUIRE_UNLOCKED: "true" })).rejects.toThrow(/REQUIRE_UNLOCKED/);
    const masterPassphraseFile = temporaryPath();
    await writeFile(masterPassphraseFile, `${passphrase}\n`);
    expect((await load({ masterPassphraseFile })).locked).toBe(false);
  });

  test("only the right passphrase unlocks, and rotation then keeps it", async () => {
    await expect(run(unlockCommand, "", "twelve green bottles")).rejects.toThrow("not the master key's passphrase");
    expect(server.services.masterKey.locked).toBe(true);
    await run(unlockCommand, "", passphrase);
    await keys("rotate --field email", passphrase);
    expect((await baker()).email).toBe("baker@example.test");
    expect((await load()).locked).toBe(true);
    expect(await server.db.auditEntry.count({ where: { action: "master_key.unlocked" } })).toBe(2);
  });

  test("the passphrase can be taken off", async () => {
    await keys("passphrase --remove", passphrase);
    expect((await load()).locked).toBe(false);
  });

  test("a community whose key is lost can still be served, locked", async () => {
    await writeFile(keyFile(), "argon2id1:lost:lost");
    await server.restart();
    expect(await (await server.signIn("Admin")).api.atRest.status.query()).toEqual({ locked: true });
  });
});
