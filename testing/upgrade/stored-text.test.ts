import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createOrganisation } from "@/client/organisations/organisations";
import { languages } from "@/messages/languages";
import { foldForSearch } from "@/protocol/search-text";
import { readArchive, writeArchive } from "@/server/features/backup/archive";
import { restore } from "@/server/features/backup/restore";
import { openServices } from "@/server/main";
import { applyMigrations, migrate, readMigrations } from "@/server/platform/db/migrations";
import { withConnection } from "@/server/platform/db/pool";
import { createLog } from "@/server/platform/monitoring/log";
import { readSettings } from "@/server/platform/settings/settings";
import { expectPlainWords, readLog } from "../audit";
import { createTestDatabase, temporaryPath } from "../database";
import { refusal } from "../ledger";
import { startTestServer } from "../server";
import { searchFinds } from "../typed-text";

const fixture = path.join(import.meta.dirname, "fixtures", "0.1.0");
const { passphrase, password } = JSON.parse(readFileSync(`${fixture}.json`, "utf8"));

const foldedByRelease = (text) =>
  text
    .normalize("NFKD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();

test("the migration folds every character as the code does", async () => {
  const chars = Array.from({ length: 0xd7ff - 0x20 }, (_, index) => String.fromCodePoint(0x20 + index));
  const names = ["´", "´a ´ b´´c¨d´"];
  while (chars.length > 0) names.push(chars.splice(0, 40).join(""));

  await withConnection(await createTestDatabase({ migrated: false }), async (client) => {
    const released = (await readMigrations()).filter(({ name }) => name < "0003");
    await applyMigrations(client, released);
    await client.query(
      `INSERT INTO "Member" (id, name, "searchName", status)
       SELECT gen_random_uuid(), unnest($1::text[]), unnest($2::text[]), 'invited'`,
      [names, names.map(foldedByRelease)],
    );
    await migrate(client);
    const { rows } = await client.query(`SELECT name, "searchName" FROM "Member"`);
    expect(rows).toHaveLength(names.length);
    expect(rows.filter(({ name, searchName }) => searchName !== foldForSearch(name))).toEqual([]);
  });
});

const everything = searchFinds.map(({ stored }) => stored).join(" ");
const lookalikeId = randomUUID();

/** Each gives the rows that the release would have stored in place of a table's first. */
const rewrites = {
  Member: (row) => [{ ...row, name: everything, searchName: foldedByRelease(everything) }],
  Profile: (row) => [{ ...row, skills: "Straße", about: "d´Arc", searchText: "straße\\nd arc" }],
  Post: (row) => [{ ...row, title: "Ærø", content: "l´été", searchText: "ærø\\nl ete", endsOn: "\\N", closed: "f" }],
  Organisation: (row) => [
    { ...row, name: "Łódź Café", searchName: "łodz cafe" },
    { ...row, id: lookalikeId, name: "Lodz Cafe", searchName: "lodz cafe" },
  ],
};

async function* releasedBackup() {
  let tables;
  for await (const entry of readArchive(`${fixture}.tar.gz`)) {
    const text = Buffer.from(entry.bytes).toString();
    tables ??= JSON.parse(text).tables;
    const table = tables.find(({ name }) => name in rewrites && entry.name === `tables/${name}/0`);
    if (!table) {
      yield entry;
      continue;
    }
    const [first, ...rest] = text.split("\n");
    const row = Object.fromEntries(first.split("\t").map((cell, index) => [table.columns[index], cell]));
    const lines = rewrites[table.name](row).map((changed) => Object.values(changed).join("\t"));
    yield { name: entry.name, bytes: Buffer.from([...lines, ...rest].join("\n")) };
  }
}

let server, admin;

beforeAll(async () => {
  const environment = { DATA_DIR: temporaryPath(), DATABASE_URL: await createTestDatabase({ migrated: false }) };
  const [file, settings] = [temporaryPath(), readSettings(environment)];
  await writeArchive(file, releasedBackup());
  await restore(settings, file, {
    openServices,
    log: createLog(settings, { write() {} }),
    askPassphrase: async () => passphrase,
  });
  server = await startTestServer(environment);
  admin = await server.signIn("Admin", { email: "admin@demo.test", password });
});
afterAll(() => server.close());

test.each(searchFinds)(
  "after a released backup is restored, $typed finds a member in every list",
  async ({ typed }) => {
    const { api } = admin;
    const query = typed;
    expect(await api.members.search.query({ query, includeSelf: true })).toMatchObject([{ name: everything }]);
    expect(await api.profiles.list.query({ query })).toMatchObject({ members: [{ name: everything }] });
    expect(await api.admin.members.query({ query })).toMatchObject({ members: [{ name: everything }] });
    expect(await api.accounts.search.query({ query })).toContainEqual(expect.objectContaining({ label: everything }));
  },
);

test("restored posts, profiles and organisations are found as they are typed", async () => {
  const { api } = admin;
  expect(await api.board.list.query({ query: "aero l'ete" })).toMatchObject({ posts: [{ title: "Ærø" }] });
  expect(await api.profiles.list.query({ query: "strasse d'arc" })).toMatchObject({ members: [{ skills: "Straße" }] });
  const found = await api.organisations.search.query({ query: "lodz" });
  expect(found.map(({ name }) => name).sort()).toEqual(["Lodz Cafe", "Łódź Café"]);
});

test.each(languages)("every audit entry that the release stored reads as a sentence in %s", async (language) => {
  const sentences = await readLog(admin, {}, language);
  expect(sentences).toHaveLength(await server.db.auditEntry.count());
  for (const sentence of sentences) expectPlainWords(sentence.replaceAll(everything, "Member"));
});

test("organisations whose names now compare equal keep them, and no third joins them", async () => {
  const id = await createOrganisation(admin, { name: "Søndag" });
  await server.db.organisation.create({ data: { id: randomUUID(), name: "Sondag", searchName: "sondag" } });
  const update = (name) => admin.api.organisations.update.mutate({ id, name, about: "Weekly" });
  await update("Søndag");
  expect(await server.db.organisation.findUnique({ where: { id } })).toMatchObject({ about: "Weekly" });
  expect(await refusal(update("Sondag"))).toBe("organisation_name_taken");
  expect(await refusal(createOrganisation(admin, { name: "Łodz Cafe" }))).toBe("organisation_name_taken");
});
