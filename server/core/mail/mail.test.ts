import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { atRestExtension } from "@/server/platform/at-rest/extension";
import { createDatabase, transact } from "@/server/platform/db/client";
import { startDns } from "@/testing/dns";
import { dumpDatabase } from "@/testing/dump";
import { startMailbox } from "@/testing/mailbox";
import { startTestServer, type TestServer } from "@/testing/server";
import { deliverMail } from "./deliver";
import { checkEmailDomain, judgeEmailDomains } from "./domain";
import { queueMail } from "./queue";
import { renderMail } from "./render";

const patiently = { timeout: 20_000 };
let server: TestServer;
let admin: Awaited<ReturnType<TestServer["admin"]>>;
let dns: Awaited<ReturnType<typeof startDns>>;
let mailbox: Awaited<ReturnType<typeof startMailbox>>;

beforeAll(async () => {
  mailbox = await startMailbox();
  dns = await startDns({
    "four.test": { A: "192.0.2.1" },
    "six.test": { AAAA: "2001:db8::1" },
    "null.test": { MX: "", A: "192.0.2.1" },
    "bare.test": {},
    "xn--bcher-kva.test": { MX: "mail.example.test" },
    "cached.test": { MX: "mail.example.test" },
    "failing.test": "failing",
  });
  server = await startTestServer({ DNS_SERVERS: dns.address });
  admin = await server.admin();
});
afterAll(() => Promise.all([server.close(), mailbox.close(), dns.close()]));

const queue = (mail: object, tx = server.db) => queueMail(tx, server.ctx, { template: "test", ...mail });
const save = (changes = {}) => admin.api.mail.save.mutate({ ...mailbox.settings, ...changes });
const sendTest = () => admin.api.mail.sendTest.mutate();
const sql = (text: string) => server.services.pool.query(text);

test("with no mail server nothing is queued, and DNS is not asked", async () => {
  expect(await queue({ to: "baker@example.test" })).toBe(false);
  expect(await checkEmailDomain(server.ctx, "a@nowhere.test")).toEqual({ emailUnchecked: false });
  expect(dns.asked).toEqual([]);
  await expect(sendTest()).rejects.toMatchObject({ code: "mail_off" });
});

test("mail is in its reader's language, or in the first admin's while that is unknown", async () => {
  const subjectFor = async (locale: string | null) =>
    (await renderMail(server.ctx, "invitation", { name: "Baker", locale }, { link: "", days: 1 })).subject;
  expect(await subjectFor(null)).toMatch(/^You are invited/);
  await admin.api.profiles.savePreferences.mutate({ locale: "nl", timeZone: null });
  expect(await subjectFor(null)).toMatch(/^Je bent uitgenodigd/);
  expect(await subjectFor("es")).toMatch(/^Te invitan/);
  await admin.api.profiles.savePreferences.mutate({ locale: "en", timeZone: null });
});

describe("the admin's settings", () => {
  test("the test button names what is wrong", async () => {
    await save({ password: "wrong" });
    await expect(sendTest()).rejects.toMatchObject({ code: "mail_sign_in_refused" });
    for (const security of ["startTls", "tls"]) {
      await save({ security });
      await expect(sendTest()).rejects.toMatchObject({ code: "mail_insecure" });
    }
    const gone = await startMailbox();
    await gone.close();
    await save(gone.settings);
    await expect(sendTest()).rejects.toMatchObject({ code: "mail_unreachable" });
    await expect(save({ host: "smtp://a b" })).rejects.toMatchObject({ fields: { host: expect.any(String) } });
    expect(mailbox.received).toEqual([]);
  });

  test("the saved password is kept for the same server only, and never shown", async () => {
    await save();
    await expect(save({ host: "127.0.0.2", password: undefined })).rejects.toMatchObject({
      code: "mail_password_needed",
    });
    await save({ sender: "hours@example.test", password: undefined });
    expect(await sendTest()).toEqual({ to: "admin@example.test" });
    expect(mailbox.received.pop()).toMatchObject({
      to: ["admin@example.test"],
      headers: expect.stringContaining("hours@"),
    });
    expect(JSON.stringify(await admin.api.mail.settings.query())).not.toContain(mailbox.settings.password);
    const [entry] = (await admin.api.audit.list.query({ action: "mail.settings_changed" })).entries;
    expect(JSON.parse(entry.details)).toMatchObject({ before: { host: "127.0.0.1" }, changed: ["sender"] });
  });
});

describe("the queue", () => {
  test("a refused mail waits encrypted, and is delivered on a later try", async () => {
    mailbox.refuse(true);
    await queue({ to: "waiting@example.test", values: { url: "https://example.test/link-token" } });
    await expect
      .poll(() => admin.api.mail.settings.query(), patiently)
      .toMatchObject({ waiting: 1, lastFailure: "mail_rejected" });
    const stored = (await dumpDatabase(server.services.pool)) + server.logLines.join("");
    expect(stored).not.toMatch(/@example\.test|link-token|postmaster-account|smtp-canary/);

    mailbox.refuse(false);
    const retry = "UPDATE pgboss.job SET start_after = now() WHERE state = 'retry'";
    await expect.poll(async () => (await sql(retry)).rowCount, patiently).toBe(1);
    await expect.poll(() => server.db.outgoingMail.count(), patiently).toBe(0);
    expect(mailbox.received.splice(0)).toMatchObject([
      { to: ["waiting@example.test"], body: expect.stringContaining("/link-token") },
    ]);
  });

  test("only committed mail goes out, and a name cannot add a header", async () => {
    const failing = transact(server.db, async (tx) => {
      await queue({ to: "never@example.test" }, tx);
      throw new Error("the change failed");
    });
    await expect(failing).rejects.toThrow("the change failed");
    await queue({ memberId: admin.member.id, values: { community: "Hours\r\nBcc: other@example.test" } });
    await expect.poll(() => server.db.outgoingMail.count(), patiently).toBe(0);
    const mails = mailbox.received.splice(0);
    expect(mails.map(({ to }) => to)).toEqual([["admin@example.test"]]);
    expect(mails[0].headers).not.toMatch(/^Bcc:/m);
  });
});

test("while locked, mail counts as off and what was queued waits", async () => {
  const db = createDatabase(server.services.pool, atRestExtension({ keys: () => null }));
  expect(await queue({ to: "baker@example.test" }, db)).toBe(false);
  const { id } = await server.db.outgoingMail.create({
    data: { id: crypto.randomUUID(), template: "test", recipient: "baker@example.test", values: "{}" },
  });
  await deliverMail.run({ ...server.ctx, db, masterKey: { locked: true } }, id);
  expect(await server.db.outgoingMail.findUnique({ where: { id } })).toMatchObject({ attempts: 0 });
  expect((await sql("SELECT 1 FROM pgboss.job WHERE state = 'created' AND start_after > now()")).rowCount).toBe(1);
});

describe("the domain check", () => {
  test.each([
    ["example.test", "accepted"],
    ["four.test", "accepted"],
    ["six.test", "accepted"],
    ["Bücher.test", "accepted"],
    ["null.test", "refused"],
    ["bare.test", "refused"],
    ["nowhere.test", "refused"],
    ["failing.test", "unchecked"],
  ])("%s is %s", async (domain, verdict) => {
    expect(await judgeEmailDomains(server.ctx, [`a@${domain}`])).toEqual([verdict]);
  });

  test("an answer is kept for six hours, and a failure not at all", async () => {
    const judge = () => judgeEmailDomains(server.ctx, ["a@cached.test", "b@CACHED.test", "c@failing.test"]);
    await judge();
    expect(dns.asked.filter((name) => name === "cached.test")).toHaveLength(1);
    Object.assign(dns.zone, { "cached.test": {}, "failing.test": { MX: "mail.example.test" } });
    await sql(`UPDATE "MailDomain" SET "checkedAt" = now() - interval '5 hours 50 minutes'`);
    expect(await judge()).toEqual(["accepted", "accepted", "accepted"]);
    await sql(`UPDATE "MailDomain" SET "checkedAt" = now() - interval '6 hours 1 minute'`);
    expect(await judge()).toEqual(["refused", "refused", "accepted"]);
  });

  test("sign-up refuses a domain that takes no mail, and flags an address when DNS fails", async () => {
    dns.zone["example.test"] = "failing";
    const { member } = await server.join("Baker");
    expect(await server.db.member.findUnique({ where: { id: member.id } })).toMatchObject({ emailUnchecked: true });
    dns.zone["example.test"] = { MX: "" };
    await expect(server.join("Tutor")).rejects.toMatchObject({ code: "email_domain_refused" });
  });
});

test("turning mail off forgets the server", async () => {
  await admin.api.mail.turnOff.mutate();
  expect(await admin.api.mail.settings.query()).toMatchObject({ server: null, waiting: 0 });
  expect(await queue({ to: "baker@example.test" })).toBe(false);
});
