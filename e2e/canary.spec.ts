import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { derive } from "../protocol/crypto/secret";
import { sealedFields } from "../protocol/sealed/registry";
import { findFreePort } from "../server/platform/system/ports";
import { emailOf, testPassword } from "../testing/members";
import { createServerProcess } from "../testing/server-process";
import { writeNotes } from "./canary/notes";
import { browserStorage, databaseRows, dataFolder, recordingProxy, spellingsOf } from "./canary/traces";
import { test as base, expect } from "./fixtures";
import { fillSignUp } from "./sign-up-form";

const test = base.extend({
  async server({}, use) {
    const port = await findFreePort();
    const proxy = await recordingProxy(port);
    const server = await createServerProcess({ PORT: String(port), PUBLIC_URL: proxy.url, LOG_LEVEL: "debug" });
    await server.start();
    await use(Object.assign(server, { received: proxy.received }));
    proxy.close();
    await server.close();
  },
});
test.use({ ownServer: {}, signInByForm: true });

const stepFiles = readdirSync(new URL("canary", import.meta.url)).filter(
  (name) => !["notes.ts", "step.ts", "traces.ts"].includes(name),
);

async function signUpInBrowser(server, page, name) {
  await page.goto("/sign-up");
  await fillSignUp(page, name);
  await expect(page.getByRole("heading", { name: "Your recovery key" })).toBeVisible();
  const [recoveryKey] = /(?:\w{4,5}[ -]){8,}\w+/.exec(await page.getByRole("main").innerText());
  await page.goto("/chat");
  const member = { name, email: emailOf(name), password: testPassword, page, context: page.context() };
  return { ...member, recoveryKey, session: await server.signIn(name) };
}

/** Every sealed record that the member can list, opened so that their client holds each circle's secret. */
async function recordsOf(session) {
  const records = [];
  for (const field of sealedFields()) {
    const page = await session.api.sealed.list.query({ kind: field.kind, field: field.name });
    await session.keyrings.absorb(page.keys);
    records.push(...page.records.map((record) => ({ ...record, field })));
  }
  return records;
}

async function keysOf({ vault, keyrings: { scope } }) {
  const { logbook } = scope.directory;
  const keys = [vault.accountKey];
  for (const keyring of logbook.liveSubjects().flatMap((subject) => logbook.live(subject) ?? [])) {
    for (const generation of keyring.generations) {
      const secret = await scope.secrets.secretOf(keyring, generation).catch(() => null);
      if (secret) keys.push(secret, ...["content", "signing", "key-agreement"].map((use) => derive(secret, use)));
    }
  }
  return keys;
}

/** Calls every query, with each id in every place that takes one, and gives all the answers as one text. */
async function askEverything({ api }, ids) {
  const snapshot = readFileSync(new URL("../testing/upgrade/api-snapshot.jsonl", import.meta.url), "utf8");
  const procedures = snapshot
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const queries = procedures.filter(({ type }) => type === "query");
  const answers = [];
  const places = ["id", "conversationId", "memberId", "accountId", "postId", "fileId"];
  const takingIds = queries.filter(({ input }) => places.some((place) => JSON.stringify(input).includes(`"${place}"`)));
  for (const id of ids) {
    const input = Object.fromEntries(places.map((place) => [place, id]));
    const calls = (answers.length === 0 ? queries : takingIds).map(({ path }) =>
      path
        .split(".")
        .reduce((router, name) => router[name], api)
        .query(input),
    );
    answers.push(...(await Promise.allSettled(calls)).map(({ value }) => value));
  }
  return JSON.stringify(answers);
}

test("nothing that is sealed, and no password or key, is found outside its readers' browsers", async ({
  server,
  page,
  join,
  admin,
}) => {
  test.slow();
  const markers = new Map();
  const marker = (label) => {
    const text = `canary${randomBytes(12).toString("hex")}`;
    markers.set(`${label} (${text})`, Buffer.from(text));
    return text;
  };
  const cast = {
    admin: await admin(),
    gardener: await signUpInBrowser(server, page, "Gardener"),
    baker: await join("Baker"),
  };
  for (const file of stepFiles)
    await test.step(file, async () => (await import(`./canary/${file}`)).default({ ...cast, marker }));

  const members = Object.values(cast);
  const notes = await test.step("every note", () => writeNotes(server, members, marker));
  const records = (await Promise.all(members.map(({ session }) => recordsOf(session)))).flat().concat(notes);
  const unwritten = sealedFields().filter((field) => !records.some((record) => record.field === field));
  expect(
    unwritten.map(({ kind, name }) => `${kind}.${name}`),
    "fields that no step in e2e/canary writes",
  ).toEqual([]);

  await test.step("a third member can fetch none of it", async () => {
    const tutor = await server.join("Tutor");
    expect(await recordsOf(tutor)).toEqual([]);
    const subjects = [...new Set(records.map(({ field, facts }) => field.circle(facts)))];
    const { logs, grants } = await tutor.api.keyrings.fetch.query({ subjects });
    expect([logs[2], grants]).toEqual([[], []]);

    const ids = new Set(
      JSON.stringify(records.map(({ id, href, facts }) => [id, href, facts])).match(/\w{8}(-\w{4}){3}-\w{12}/g),
    );
    const found = async (session) => {
      const answers = await askEverything(session, ids);
      return records.filter(({ envelope }) => answers.includes(envelope));
    };
    expect(await found(tutor)).toEqual([]);
    expect((await found(cast.baker.session)).length).toBeGreaterThan(3);
  });

  const secrets = new Map([...markers, ["the password", Buffer.from(testPassword)]]);
  secrets.set("the recovery key", Buffer.from(cast.gardener.recoveryKey));
  for (const { name, session } of members) {
    (await keysOf(session)).forEach((key, index) => secrets.set(`key ${index} of ${name}`, Buffer.from(key)));
  }
  const places = {
    requests: server.received(),
    log: Buffer.from(server.log()),
    database: await databaseRows(server),
    storage: Buffer.concat(await Promise.all(members.map(browserStorage))),
  };
  const holds = (place, secret) => spellingsOf(secret).some((spelling) => place.includes(spelling));

  // Each place does hold something that is no secret, so none of them is searched in vain.
  const folder = await dataFolder(server);
  const envelope = Buffer.from(records[0].envelope, "base64url");
  expect([places.requests, places.database, folder].map((place) => holds(place, envelope.subarray(-64)))).toEqual([
    true,
    true,
    true,
  ]);
  expect([places.log.includes("sealed write"), places.storage.includes("unlock")]).toEqual([true, true]);

  const leaks = Object.entries(places).flatMap(([where, place]) =>
    [...secrets].filter(([, secret]) => holds(place, secret)).map(([what]) => `${what} in ${where}`),
  );
  for (const [what, secret] of markers) if (holds(folder, secret)) leaks.push(`${what} in the data folder`);
  expect(leaks).toEqual([]);
});
