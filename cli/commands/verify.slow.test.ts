import { randomBytes } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { openDirect } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { fetchRoute } from "@/client/connection";
import { moderatorNote } from "@/protocol/board/kinds";
import { groupCircle } from "@/protocol/chat/conversation";
import { encryptedPartBytes, PART_BYTES, partPath } from "@/protocol/files/parts";
import { entryHash } from "@/protocol/keyrings/entry";
import { profileNote } from "@/protocol/profiles/kinds";
import { sealedFields } from "@/protocol/sealed/registry";
import { deleteFiles, sweepFiles } from "@/server/features/files/sweep";
import { verifyFileParts } from "@/server/features/files/verify";
import { runInProcess } from "@/testing/command";
import { addDocument } from "@/testing/files";
import { partyOf } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";
import { demoEmail, demoPassword } from "../demo/members";
import { seedDemo } from "../demo/seed";
import { verifyCommand } from "./verify";

let server, baker, group, file, message;

const query = async (sql, values = []) => (await server.services.pool.query(sql, values)).rows;

/** The command keeps its flags between runs. */
function verify(...args) {
  verifyCommand.setOptionValue("skipFiles", undefined);
  return runInProcess(verifyCommand, args, server.environment);
}

beforeAll(async () => {
  server = await startTestServer();
  await seedDemo(server.services);
  const signIn = (name) => server.signIn(name, { email: demoEmail(name), password: demoPassword });
  baker = await signIn("Baker");
  const tutor = partyOf(await signIn("Tutor"));
  group = await createGroup(baker, { name: "Bread club", description: "", parties: [tutor] });
  await changeGroup(baker, group, [{ type: "remove", party: tutor }]);
  const notes = await openDirect(baker, partyOf(baker));
  // More than one batch of rows.
  for (let count = 0; count < 101; count++) message = await sendMessage(baker, notes, { text: `Loaf ${count}` });
  file = await addDocument(baker, "Two parts", randomBytes(PART_BYTES + 10));
});
afterAll(() => server.close());

/** Changes one table behind the back of its triggers, until the test ends. */
async function damage(table, sql) {
  const unguarded = (statements) => query(`BEGIN; SET LOCAL session_replication_role = replica; ${statements}; COMMIT`);
  await unguarded(`CREATE TABLE "sound${table}" AS TABLE "${table}"; ${sql}`);
  onTestFinished(async () => {
    await unguarded(`DELETE FROM "${table}"; INSERT INTO "${table}" TABLE "sound${table}"; DROP TABLE "sound${table}"`);
  });
}

const flipped = (column, offset) => `${column} = set_byte(${column}, ${offset}, get_byte(${column}, ${offset}) # 1)`;
const lastByteFlipped = (column) => flipped(column, `length(${column}) - 1`);

async function expectFound(...texts) {
  const { code, stdout } = await verify();
  for (const text of texts) expect(stdout).toMatch(text);
  expect(code).toBe(1);
}

test("finds nothing wrong in the demo, after the lines that it has always printed", async () => {
  const [{ logs, parts }] = await query(
    `SELECT (SELECT count(*) FROM "Keyring") AS logs, (SELECT count(*) FROM "File") + 1 AS parts`,
  );
  const { code, stdout } = await verify();
  expect(stdout.split("\n")).toEqual([
    expect.stringMatching(/^The audit log is intact: \d+ entries\.$/),
    "The ledger adds up.",
    `Key logs: ${logs} stored, none damaged.`,
    expect.stringMatching(/^Sealed fields: \d{3} stored, none damaged\.$/),
    `File parts: ${parts} stored, none damaged.`,
    "",
  ]);
  expect(code).toBe(0);
});

test("tells its progress on standard error once it has run for a while", async () => {
  let now = Date.now();
  const clock = vi.spyOn(Date, "now").mockImplementation(() => (now += 5000));
  const { stderr } = await verify().finally(() => clock.mockRestore());
  for (const what of ["key logs", "sealed fields", "file parts"]) {
    expect(stderr).toMatch(new RegExp(`Checking ${what}: 1 of (\\d+)\n[^]*Checking ${what}: \\1 of \\1\n`));
  }
});

describe("a key log", () => {
  const groupLog = () => `(SELECT id FROM "Keyring" WHERE subject = '${groupCircle(group.id)}')`;
  const entry = (position) => `"keyringId" = ${groupLog()} AND position = ${position}`;

  test.each(
    [
      [
        "KeyringEntry",
        () => `UPDATE "KeyringEntry" SET ${flipped("bytes", 20)} WHERE ${entry(1)}`,
        "entry 1, which was altered",
      ],
      ["KeyringEntry", () => `DELETE FROM "KeyringEntry" WHERE ${entry(1)}`, "entry 1, which is missing"],
      [
        "KeyringEntry",
        () => `DELETE FROM "KeyringEntry" WHERE "keyringId" = ${groupLog()}`,
        "entry 0, which is missing",
      ],
      ["KeyringEntry", () => `DELETE FROM "KeyringEntry" WHERE ${entry(2)}`, "does not end where it should"],
      ["Keyring", () => `UPDATE "Keyring" SET "generationId" = id WHERE id = ${groupLog()}`, "disagrees with its row"],
      [
        "KeyringHolder",
        () =>
          `INSERT INTO "KeyringHolder" ("keyringId", party, role, waiting) SELECT ${groupLog()}, 'team:admins', 'holder', false`,
        "names other holders",
      ],
      [
        "Grant",
        () => `UPDATE "Grant" SET wrapped = substring(wrapped FOR 99) WHERE "keyringId" = ${groupLog()}`,
        "damaged grant",
      ],
    ].map(([table, sql, fault]) => ({ table, sql, fault })),
  )("is named: $fault", async ({ table, sql, fault }) => {
    const [{ id }] = await query(groupLog());
    await damage(table, sql());
    await expectFound(/Key logs: \d+ stored, 1 damaged/, new RegExp(`keyring ${id} \\(circle\\) .*${fault}`));
  });

  test.each([
    ["has a false signature", -1],
    ["is malformed", 1],
  ])("is named if an entry %s, though its hash was made to fit", async (fault, offset) => {
    const [{ bytes }] = await query(`SELECT bytes FROM "KeyringEntry" WHERE ${entry(2)}`);
    bytes[(bytes.length + offset) % bytes.length] ^= 1;
    const forged = `bytes = '\\x${bytes.toString("hex")}', hash = '${entryHash(server.ctx.communityId, bytes)}'`;
    await damage("KeyringEntry", `UPDATE "KeyringEntry" SET ${forged} WHERE ${entry(2)}`);
    await expectFound(`breaks at entry 2, which ${fault}`);
  });

  test("of a person comes before the logs that rest on it, whose fields are only counted", async () => {
    const own = `"keyringId" = (SELECT id FROM "Keyring" WHERE subject = '${partyOf(baker)}')`;
    await damage("KeyringEntry", `UPDATE "KeyringEntry" SET ${lastByteFlipped("bytes")} WHERE ${own}`);
    await expectFound(
      /damaged\.\n.*\(person\) breaks at entry 0, which was altered\.\n.*signed with keys whose own log is damaged/,
      /Sealed fields: \d+ stored, none damaged, \d{3} not checked because of a damaged key log/,
    );
  });
});

describe("a sealed field", () => {
  // Notes share their code, so the demo need not have every one.
  const inDemo = sealedFields().filter((field) => !field.isNote || [profileNote, moderatorNote].includes(field));

  test.each(inDemo)("$kind $name is named if a bit has changed", async ({ kind, name, model }) => {
    const column = `"${name}"`;
    const one = `ctid = (SELECT ctid FROM "${model}" WHERE ${column} IS NOT NULL LIMIT 1)`;
    await damage(model, `UPDATE "${model}" SET ${flipped(column, `length(${column}) - 70`)} WHERE ${one}`);
    await expectFound(
      /Sealed fields: \d+ stored, 1 damaged/,
      new RegExp(`The field ${kind}.${name} of record [\\da-f-]{36} does not match its signature`),
    );
  });

  const otherBody = `(SELECT m.body FROM "Message" m JOIN "Conversation" c ON c.id = m."conversationId"
    WHERE c.subject LIKE 'managed:%' AND m.body IS NOT NULL LIMIT 1)`;

  test.each([
    ["is malformed", "body = substring(body FOR 100)"],
    ["is malformed", "body = ''"],
    ["names a log entry that is not stored", flipped("body", 10)],
    ["was sealed for other readers", `body = ${otherBody}`],
    ["does not match its signature", `"replyToId" = id`],
    ["is not encrypted, and is malformed", flipped("body", 1)],
  ])("is named: %s (%#)", async (fault, change) => {
    await damage("Message", `UPDATE "Message" SET ${change} WHERE id = '${message.id}'`);
    await expectFound(`The field message.body of record ${message.id} ${fault}`);
  });

  test("is named in the copy that is kept for someone who left", async () => {
    await damage("Participant", `UPDATE "Participant" SET ${lastByteFlipped('"lastDetails"')}`);
    await expectFound(`The field group.details of record ${group.id} does not match its signature`);
  });

  test("that is not encrypted is counted, and is no damage", async () => {
    const plain = `'\\x010000000000'::bytea || '{"text":"Rye"}'`;
    await damage("Message", `UPDATE "Message" SET body = ${plain} WHERE id = '${message.id}'`);
    expect(await verify()).toMatchObject({ code: 0, stdout: expect.stringContaining("none damaged, 1 not encrypted") });
  });

  test("beyond the first twenty is counted", async () => {
    await damage("Message", `UPDATE "Message" SET ${lastByteFlipped("body")}`);
    const [{ count }] = await query(`SELECT count(body)::int FROM "Message"`);
    await expectFound(new RegExp(`, ${count} damaged\\.\n(  The field .*\n){20}  And ${count - 20} more\\.`));
  });
});

describe("a file part", () => {
  const key = () => `${baker.member.id}/${file.id}/1`;

  async function replacePart(write) {
    const place = path.join(server.environment.DATA_DIR, "files", key());
    const bytes = await readFile(place);
    await rename(place, `${place}.sound`);
    onTestFinished(async () => {
      await rm(place, { recursive: true, force: true });
      await rename(`${place}.sound`, place);
    });
    await write(place, bytes);
  }
  const alter = (place, bytes) => writeFile(place, bytes.with(3, bytes[3] ^ 1));

  test.each([
    ["is missing", () => undefined],
    ["has 25 bytes instead of 26", (place, bytes) => writeFile(place, bytes.subarray(1))],
    ["was altered", alter],
    ["cannot be read: EISDIR", (place) => mkdir(place)],
  ])("is named: %s", async (fault, write) => {
    await replacePart(write);
    await expectFound(/File parts: \d+ stored, 1 damaged/, `The file part ${key()} ${fault}`);
  });

  test("is left out with --skip-files", async () => {
    await replacePart(alter);
    expect(await verify("--skip-files")).toMatchObject({ code: 0, stdout: expect.not.stringContaining("File parts") });
  });

  test("from before digests were kept is counted as such", async () => {
    await damage("FilePart", `DELETE FROM "FilePart" WHERE "fileId" = '${file.id}'`);
    expect(await verify()).toMatchObject({ code: 0, stdout: expect.stringContaining("2 checked by length only") });
  });

  test("is no damage if it has yet to arrive, or if different copies arrived together", async () => {
    const [id, sizeBytes] = [crypto.randomUUID(), PART_BYTES];
    await baker.api.files.beginUpload.mutate({ id, sizeBytes });
    const put = () =>
      fetchRoute(baker, partPath(id, 1), {
        method: "PUT",
        body: randomBytes(encryptedPartBytes(sizeBytes, 1)),
      });
    await Promise.allSettled([put(), put()]);
    expect(await server.db.file.findUnique({ where: { id } })).toMatchObject({ storedParts: [1] });
    expect(await verify()).toMatchObject({ code: 0 });
  });

  test("is refused if it differs from a copy that is still being stored", async () => {
    const id = crypto.randomUUID();
    await baker.api.files.beginUpload.mutate({ id, sizeBytes: 0 });
    await server.db.filePart.create({ data: { fileId: id, index: 0, digest: "another copy's" } });
    const init = { method: "PUT", body: randomBytes(encryptedPartBytes(0, 0)) };
    await expect(fetchRoute(baker, partPath(id, 0), init)).rejects.toMatchObject({ code: "id_reused" });
  });

  test("is no damage if its file is deleted during the check", async () => {
    let deleted;

    const db = {
      file: server.db.file,
      filePart: {
        async findMany(options) {
          deleted ??= deleteFiles(server.db, server.ctx, { id: file.id }).then(() => sweepFiles.run(server.ctx));
          await deleted;
          return server.db.filePart.findMany(options);
        },
      },
    };
    expect(await verifyFileParts({ ...server.ctx, db }, () => undefined)).toMatchObject({ damaged: 0 });
    expect(await server.db.file.count({ where: { id: file.id } })).toBe(0);
  });
});
