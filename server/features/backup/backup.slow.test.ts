import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { cp, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { pino } from "pino";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { tokenIn } from "@/client/auth/sign-up";
import { openDirect, readHistory } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { createConnection } from "@/client/connection";
import { saveDocument } from "@/client/files/documents";
import { uploadFile } from "@/client/files/upload";
import { pay } from "@/client/ledger/pay";
import { person } from "@/protocol/party";
import { openServices } from "@/server/main";
import { withConnection } from "@/server/platform/db/pool";
import { secretsFolder } from "@/server/platform/settings/secrets";
import { readSettings } from "@/server/platform/settings/settings";
import { createTestDatabase, temporaryPath } from "@/testing/database";
import { startTestServer } from "@/testing/server";
import { openEverything } from "@/testing/upgrade/open-everything";
import { verifyAuditLog } from "../audit/verify";
import { verifyLedger } from "../ledger/verify";
import { readArchive, writeArchive } from "./archive";
import { backUp } from "./backup";
import { restore } from "./restore";
import { isBackupRunning } from "./running";
import { readLayout } from "./tables";

const passphrase = "a passphrase for the backup";
const [bare, withSecrets] = [temporaryPath(), temporaryPath()];
let server, bakersDevice, baker, tutor, group;

const newPlace = async () => ({
  DATA_DIR: temporaryPath(),
  DATABASE_URL: await createTestDatabase({ migrated: false }),
});
const restoreTo = (place, file, answer = passphrase) =>
  restore(readSettings(place), file, {
    openServices,
    log: pino({ level: "silent" }),
    askPassphrase: async () => answer,
  });
const tablesIn = async (place) => (await withConnection(place.DATABASE_URL, readLayout)).tables;
const payTutor = () => pay(baker, { to: person(tutor.member.id), amountMinutes: 1 + paid++, text: "For a lesson" });
let paid = 0;

async function serveRestored(file, place) {
  await restoreTo(place, file);
  const restored = await startTestServer(place);
  onTestFinished(() => restored.close());
  return restored;
}

/** A sound archive, with something else in it. */
async function rewritten(change) {
  const file = temporaryPath();
  async function* entries() {
    for await (const { name, bytes } of readArchive(withSecrets)) yield { name, bytes: change(name, bytes) };
  }
  await writeArchive(file, entries());
  return file;
}

const withHeader = (change) =>
  rewritten((name, bytes) => (name === "backup.json" ? Buffer.from(JSON.stringify(change(JSON.parse(bytes)))) : bytes));

beforeAll(async () => {
  server = await startTestServer();
  bakersDevice = server.connect();
  [baker, tutor] = [await server.join("Baker", { connection: bakersDevice }), await server.join("Tutor")];
  await sendMessage(baker, await openDirect(baker, person(tutor.member.id)), { text: "A tab\t, a \\ and a\nnew line" });
  await payTutor();
  const parties = [tutor, await server.admin()].map(({ member }) => person(member.id));
  group = await createGroup(baker, { name: "Bakers", parties });
  await sendMessage(baker, group, { text: "Before the backup" });
  await backUp(server.ctx, bare);
  await backUp(server.ctx, withSecrets, passphrase);
});
afterAll(() => server.close());

test("a backup is one moment's state, though payments are made while it is written", async () => {
  const file = temporaryPath();
  const before = await server.db.payment.count();
  let backup;
  // Holds the backup up after it has copied the accounts, and before it copies the payments.
  await withConnection(server.environment.DATABASE_URL, async (client) => {
    await client.query(`BEGIN; LOCK "OpenFailure"`);
    backup = backUp(server.ctx, file, passphrase);
    const waiting = `SELECT 1 FROM pg_locks WHERE NOT granted AND relation = '"OpenFailure"'::regclass`;
    await expect.poll(async () => (await client.query(waiting)).rowCount).toBe(1);
    expect(await isBackupRunning(server.db)).toBe(true);
    await payTutor();
  });
  await backup;
  await expect.poll(() => isBackupRunning(server.db)).toBe(false);

  const restored = await serveRestored(file, await newPlace());
  expect(await restored.db.payment.count()).toBe(before);
  expect(await verifyLedger(restored.db)).toEqual([]);
});

test("a restored community has all its rows, files and rules, and carries on", async () => {
  await saveDocument(baker, await uploadFile(baker, new File([randomBytes(5_000_000)], "two parts.bin")));
  // Several pieces of one table, with a sequence.
  await server.db.$executeRaw`INSERT INTO "OpenFailure" ("memberId", kind, "recordId", reason)
    SELECT gen_random_uuid(), repeat('k', 500), gen_random_uuid(), E'a\\t\\\\\\n' FROM generate_series(1, 10000)`;
  const readable = await openEverything(baker);
  const file = temporaryPath();
  await backUp(server.ctx, file, passphrase);

  const restored = await serveRestored(file, await newPlace());
  expect(await restored.db.session.count()).toBe(0);
  expect(await restored.db.keyring.count({ where: { stale: false } })).toBe(0);
  const failures = (db) => db.$queryRaw`SELECT count(*), md5(string_agg(f::text, '' ORDER BY id)) FROM "OpenFailure" f`;
  expect(await failures(restored.db)).toEqual(await failures(server.db));
  const rules = (db) => db.$queryRaw`
    SELECT tgname::text AS name, tgenabled::text AS rule FROM pg_trigger WHERE NOT tgisinternal UNION ALL
    SELECT conname::text, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace ORDER BY 1, 2`;
  expect(await rules(restored.db)).toEqual(await rules(server.db));

  const again = await restored.signIn("Baker");
  expect(Object.values(readable["document.details"])).toMatchObject([{ files: [expect.any(String)] }]);
  expect(await openEverything(again)).toEqual(readable);
  await pay(again, { to: person(tutor.member.id), amountMinutes: 60, text: "After the restore" });
  const { id: _id, ...failure } = await restored.db.openFailure.findFirst();
  await restored.db.openFailure.create({ data: { ...failure, reason: "failed" } });
  expect(await verifyLedger(restored.db)).toEqual([]);
  expect((await verifyAuditLog(restored.ctx)).problem).toBeFalsy();
  expect(await restored.db.auditEntry.count({ where: { action: "backup.restored" } })).toBe(1);
});

test("an invitation from before the backup does not work after a restore", async () => {
  const { url } = await (await server.admin()).api.admin.invite.mutate({ name: "Newcomer" });
  const file = temporaryPath();
  await backUp(server.ctx, file, passphrase);
  const restored = await serveRestored(file, await newPlace());
  const asking = restored.connect().api.auth.describeInvitation.mutate({ token: tokenIn(url) });
  await expect(asking).rejects.toMatchObject({ code: "link_invalid" });
});

test("a device that has seen later keys stops, and carries on once its member accepts the restore", async () => {
  await changeGroup(baker, group, [{ type: "remove", party: person(tutor.member.id) }]);
  await sendMessage(baker, group, { text: "Lost in the restore" });

  const restored = await serveRestored(withSecrets, await newPlace());
  const connection = createConnection({ ...restored.connect(), storage: bakersDevice.storage });
  const again = await restored.signIn("Baker", { connection });
  const send = () => sendMessage(again, group, { text: "After the restore" });
  await expect(send()).rejects.toMatchObject({ code: "log_rolled_back" });
  await again.keyrings.acceptRestore();
  await send();

  const { entries } = await readHistory(await restored.signIn("Admin"), group.id);
  const texts = entries.flatMap(({ opened }) => opened?.content?.text ?? []);
  expect(texts).toEqual(["Before the backup", "After the restore"]);
});

describe("the server secrets", () => {
  test("are in no archive in the clear", async () => {
    for (const name of ["app-secret", "master-key"]) {
      const secret = (await readFile(path.join(secretsFolder(server.services.settings), name), "utf8")).trim();
      for (const file of [bare, withSecrets])
        expect(gunzipSync(await readFile(file)).includes(secret.slice(2))).toBe(false);
    }
  });

  test("must be brought along if the archive has none", async () => {
    const place = await newPlace();
    await expect(restoreTo(place, bare)).rejects.toThrow(/holds no server secrets/);
    await cp(secretsFolder(server.services.settings), secretsFolder(readSettings(place)), { recursive: true });
    const restored = await serveRestored(bare, place);
    expect((await restored.signIn("Tutor")).member.id).toBe(tutor.member.id);
  });
});

async function damaged() {
  const file = temporaryPath();
  await writeFile(file, (await readFile(withSecrets)).subarray(0, -1000));
  return file;
}

const future = { name: "9999_future", checksum: "" };

test.each([
  ["a damaged archive", { file: damaged }, /is damaged/],
  ["a wrong passphrase", { answer: "not the passphrase" }, /not the backup's passphrase/],
  ["another app secret", { settings: { APP_SECRET: "x".repeat(32) } }, /APP_SECRET is not the app secret/],
  [
    "a newer schema",
    { file: () => withHeader((old) => ({ ...old, migrations: [...old.migrations, future] })) },
    /newer release/,
  ],
  ["a newer format", { file: () => withHeader((old) => ({ ...old, version: 2 })) }, /cannot read the backup's format/],
  [
    "rows that do not load",
    { file: () => rewritten((name, bytes) => (name === "tables/Member/0" ? Buffer.from("x\n") : bytes)) },
    /uuid|missing data/,
  ],
])(
  "a restore refuses %s, and leaves nothing behind",
  async (_name, { file = () => withSecrets, answer, settings }, message) => {
    const place = await newPlace();
    await expect(restoreTo({ ...place, ...settings }, await file(), answer)).rejects.toThrow(message);
    expect(await tablesIn(place)).toEqual([]);
    expect(existsSync(place.DATA_DIR)).toBe(false);
  },
);

test("a restore refuses to overwrite", async () => {
  await payTutor();
  const payments = await server.db.payment.count();
  await expect(restoreTo(server.environment, withSecrets)).rejects.toThrow(/never overwrites/);
  expect(await server.db.payment.count()).toBe(payments);
});
