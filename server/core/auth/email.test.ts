import { afterAll, beforeAll, expect, test } from "vitest";
import { changeEmail } from "@/client/auth/account";
import { recover } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { emailIndex } from "@/server/platform/at-rest/email-index";
import { refusal } from "@/testing/accounts";
import { startDns } from "@/testing/dns";
import { upload } from "@/testing/import-files";
import { startMailbox } from "@/testing/mailbox";
import { testPassword as password } from "@/testing/members";
import { startTestServer } from "@/testing/server";

let server, admin, dns;
beforeAll(async () => {
  dns = await startDns();
  server = await startTestServer({ DNS_SERVERS: dns.address, RATE_LIMITS: "signIn=3/900" });
  admin = await server.admin();
});
afterAll(() => Promise.all([server.close(), dns.close()]));

const idAt = async (email) => (await server.signIn("", { email })).member.id;
const preview = (name, email) =>
  admin.api.import.members.mutate({ file: upload(`Name,Email\n${name},${email}`), preview: true });

/** The row as it was before addresses had an index of their own. */
async function storeAs(id, email) {
  const data = { email, emailIndex: emailIndex(server.ctx.secrets, email), addressIndex: null };
  await server.db.member.update({ where: { id }, data });
  return id;
}

async function olderAccount(name, email) {
  return storeAs((await server.join(name)).member.id, email);
}

test("a new account is stored under the bare address, and is found in any spelling", async () => {
  const baker = await server.join("Baker", { email: "Baker <\u200bbaker@bücher.example>" });
  expect((await baker.api.auth.account.query()).email.value).toBe("baker@bücher.example");
  expect(await idAt("baker@xn--bcher-kva.example")).toBe(baker.member.id);
});

test.each([
  ["Cook", "\u200bcook@example.org", "cook@example.org"],
  ["Tutor", "tutor@bücher.example", "tutor@xn--bcher-kva.example"],
  ["Potter", "pot\u00adter@xn--bcher-kva.example", "Potter <potter@bücher.example>"],
])("%s, stored as %j, is the one account of %j", async (name, stored, typed) => {
  const id = await olderAccount(name, stored);
  for (const first of [
    () => expect(server.join("Second", { email: typed })).rejects.toMatchObject(refusal("email_taken")),
    () => expect(admin.api.admin.invite.mutate({ name, email: typed })).rejects.toMatchObject(refusal("email_taken")),
    () => expect(changeEmail(admin, { password, email: typed })).rejects.toMatchObject(refusal("email_taken")),
    async () => expect((await preview(name, typed)).counts).toMatchObject({ added: 0, skipped: 1 }),
    async () => expect((await admin.api.admin.members.query({ query: typed })).members).toMatchObject([{ id }]),
    async () => expect([await idAt(typed), await idAt(stored)]).toEqual([id, id]),
  ]) {
    await storeAs(id, stored);
    await first();
  }
  const session = await recover(server.connect(), { email: typed, recoveryKey: server.recoveryKeyOf(name), password });
  session.close();
  expect(session.member.id).toBe(id);
});

test("two older accounts with one address each sign in by their own spelling", async () => {
  const spellings = ["\u200btwin@example.org", "twin@example.org"];
  const ids = [await olderAccount("First Twin", spellings[0]), await olderAccount("Second Twin", spellings[1])];
  expect([await idAt(spellings[0]), await idAt(spellings[1])]).toEqual(ids);
});

test("someone who was invited under two spellings can take up one invitation", async () => {
  const tokens = [];
  for (const spelling of ["\u200bguest@example.org", "guest@example.org"]) {
    const { memberId, url } = await admin.api.admin.invite.mutate({ name: "Guest" });
    await storeAs(memberId, spelling);
    tokens.push(tokenIn(url));
  }
  const join = (invitation) => server.join("Guest", { email: "guest@example.org", invitation });
  const { member } = await join(tokens[0]);
  expect(await idAt("guest@example.org")).toBe(member.id);
  await expect(join(tokens[1])).rejects.toMatchObject(refusal("email_taken"));
});

test("a file that has one address in two spellings is refused", async () => {
  const { problems } = await preview("Weaver", "weaver@bücher.example\nSpinner,weaver@xn--bcher-kva.example");
  expect(problems).toMatchObject([{ line: 3, code: "repeatedEmail" }]);
});

test("another spelling gives no further guesses", async () => {
  const guess = (email) => server.signIn("", { email }).catch(({ code }) => code);
  for (const email of ["a@bücher.example", "\u200ba@bücher.example", "A <a@bücher.example>"])
    expect(await guess(email)).toBe("sign_in_failed");
  expect(await guess("a@xn--bcher-kva.example")).toBe("rate_limited");
});

test("a reset link reaches an older account's real mailbox", async ({ onTestFinished }) => {
  await olderAccount("Cyclist", "\u200bcyclist@example.test");
  const mailbox = await startMailbox();
  onTestFinished(() => mailbox.close());
  await admin.api.mail.save.mutate(mailbox.settings);
  await server.connect().api.auth.requestReset.mutate({ email: "cyclist@example.test" });
  const resets = () => mailbox.received.filter(({ subject }) => subject.startsWith("Reset"));
  await expect.poll(resets).toMatchObject([{ to: ["cyclist@example.test"] }]);
});
