import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { newRecoveryKey } from "@/protocol/auth/recovery-key";
import { toBase64 } from "@/protocol/bytes";
import { randomSecret } from "@/protocol/crypto/secret";
import { auditedFor, openNotes, refusal, resetTokenFor, sealNote, watchedDevice } from "@/testing/accounts";
import { startDns } from "@/testing/dns";
import { startMailbox } from "@/testing/mailbox";
import { emailOf, testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { replaceKeys } from "../vault/rekey";
import { reopenVault } from "../vault/reopen";
import { changeEmail, changePassword, changeRecoveryKey } from "./account";
import { confirmRecoveryKey } from "./confirm-recovery-key";
import { provePassword, registerPassword } from "./password";
import { inspectResetLink, recover, resetWithCustody, resetWithNothing } from "./recovery";
import { tokenIn } from "./sign-up";

const password = "a brand new password";
let server: TestServer;
let mailbox, dns;

beforeAll(async () => {
  [mailbox, dns] = await Promise.all([startMailbox(), startDns()]);
  server = await startTestServer({ DNS_SERVERS: dns.address, RATE_LIMITS: "reset=2/3600,signIn=5/900" });
  await (await server.admin()).api.mail.save.mutate(mailbox.settings);
});
afterAll(() => Promise.all([server.close(), mailbox.close(), dns.close()]));

const closed = (session) => (session.close(), session);
const isSignedIn = async ({ api }) => (await api.auth.welcome.query()) !== null;

async function mailTo(name: string, subject: RegExp) {
  const find = () => mailbox.received.find((mail) => mail.to.includes(emailOf(name)) && subject.test(mail.subject));
  await expect.poll(find).toBeDefined();
  return find().body;
}

describe("a signed-in member", () => {
  test("changes their password with another device open, and loses nothing", async () => {
    const laptop = await server.join("Baker");
    const phone = await server.signIn("Baker");
    const before = await sealNote(laptop, "before");
    const begun = await provePassword(testPassword, (request) =>
      phone.api.auth.startSignIn.mutate({ email: emailOf("Baker"), request }),
    );
    await expect(changePassword(laptop, { password, newPassword: password })).rejects.toMatchObject(
      refusal("wrong_password"),
    );
    await changePassword(laptop, { password: testPassword, newPassword: password });

    const after = await sealNote(phone, "after");
    await expect(phone.api.auth.finishSignIn.mutate(begun.proof)).rejects.toMatchObject(refusal("attempt_expired"));
    await expect(server.signIn("Baker")).rejects.toMatchObject(refusal("sign_in_failed"));
    expect(await openNotes(await server.signIn("Baker", { password }), before, after)).toEqual(["before", "after"]);
    await mailTo("Baker", /password .* was changed/);

    await changePassword(laptop, { password, newPassword: testPassword, signOutOthers: true });
    expect([await isSignedIn(laptop), await isSignedIn(phone)]).toEqual([true, false]);
  });

  test("changes their email, which tells the old address and voids its reset links", async () => {
    const tutor = await server.join("Tutor");
    const token = await resetTokenFor(server, tutor);
    const change = (email) => changeEmail(tutor, { password: testPassword, email });
    await expect(change(emailOf("Admin"))).rejects.toMatchObject(refusal("email_taken"));
    await expect(change("tutor@nowhere.test")).rejects.toMatchObject(refusal("email_domain_refused"));
    await change(emailOf("Teacher"));
    expect((await server.signIn("Teacher")).member.id).toBe(tutor.member.id);
    await expect(server.signIn("Tutor")).rejects.toMatchObject(refusal("sign_in_failed"));
    await expect(inspectResetLink(tutor, token)).rejects.toMatchObject(refusal("link_invalid"));
    await mailTo("Tutor", /email .* was changed/);
  });
});

test("the newest recovery key brings everything back, and the member is reminded until they confirm it", async () => {
  const gardener = await server.join("Gardener");
  const note = await sealNote(gardener, "kept");
  const isSaved = async () => (await gardener.api.auth.account.query()).recoverySaved;
  const first = server.recoveryKeyOf("Gardener");
  expect(await isSaved()).toBe(false);
  await confirmRecoveryKey(gardener, first);
  expect(await isSaved()).toBe(true);
  const second = await changeRecoveryKey(gardener, { password: testPassword });
  await expect(confirmRecoveryKey(gardener, first)).rejects.toMatchObject(refusal("wrong_recovery_key"));
  expect(await isSaved()).toBe(false);

  const attempt = (name, recoveryKey) =>
    recover(server.connect(), { email: emailOf(name), recoveryKey, password }).then(closed);
  await expect(attempt("Gardener", first)).rejects.toMatchObject(refusal("wrong_recovery_key"));
  await expect(attempt("Nobody", second)).rejects.toMatchObject(refusal("wrong_recovery_key"));
  expect(await openNotes(await attempt("Gardener", second.toLowerCase().replaceAll("-", " ")), note)).toEqual(["kept"]);
  expect(await isSignedIn(gardener)).toBe(false);
  expect(await openNotes(await server.signIn("Gardener", { password }), note)).toEqual(["kept"]);
});

test("wrong guesses at a forgotten password do not count against the one that replaces it", async () => {
  await server.join("Forgetful");
  const guess = () => server.signIn("Forgetful", { password: "a wrong guess" }).catch(({ code }) => code);
  for (let count = 0; count < 5; count++) expect(await guess()).toBe("sign_in_failed");
  expect(await guess()).toBe("rate_limited");
  const recoveryKey = server.recoveryKeyOf("Forgetful");
  closed(await recover(server.connect(), { email: emailOf("Forgetful"), recoveryKey, password }));
  expect((await server.signIn("Forgetful", { password })).member.name).toBe("Forgetful");
});

describe("a reset link", () => {
  test("comes by mail to members only, and under assisted custody brings everything back, once", async () => {
    const note = await sealNote(await server.join("Cook", { custody: "assisted" }), "kept");
    const device = server.connect();
    for (const name of ["Nobody", "Cook"]) {
      const ask = () => device.api.auth.requestReset.mutate({ email: emailOf(name) });
      expect([await ask(), await ask()]).toEqual([undefined, undefined]);
      await expect(ask()).rejects.toMatchObject(refusal("rate_limited"));
    }
    const token = tokenIn(/\S+\/reset#\S+/.exec(await mailTo("Cook", /Reset/))[0]);
    expect(await openNotes(closed(await resetWithCustody(device, { token, password })), note)).toEqual(["kept"]);
    await expect(resetWithCustody(device, { token, password })).rejects.toMatchObject(refusal("link_invalid"));
    expect(mailbox.received.flatMap(({ to }) => to)).not.toContain(emailOf("Nobody"));
  });

  test("that is used to take the spare key is told to the member, until they replace their keys", async () => {
    const joiner = await server.join("Joiner", { custody: "assisted" });
    const isTaken = async ({ api }) => (await api.auth.account.query()).spareKeyTaken;
    const reset = (token) => resetWithCustody(server.connect(), { token, password }).then(closed);
    expect(await isTaken(await reset(await resetTokenFor(server, joiner)))).toBe(false);

    const token = await resetTokenFor(server, joiner);
    const { request } = await registerPassword(password);
    await server.connect().api.auth.startReset.mutate({ token, request, freshStart: false });
    expect((await auditedFor(server, joiner)).at(-1)).toBe("custody.released");
    await mailTo("Joiner", /spare key/);
    const session = await reset(token);
    expect(await isTaken(session)).toBe(true);
    await replaceKeys(session, { password });
    expect(await isTaken(session)).toBe(false);
  });

  test("expires", async () => {
    const admin = await server.admin();
    const token = await resetTokenFor(server, admin);
    await server.db.resetLink.updateMany({ where: { memberId: admin.member.id }, data: { expiresAt: new Date(0) } });
    await expect(inspectResetLink(admin, token)).rejects.toMatchObject(refusal("link_invalid"));
  });

  test("takes no key from the server for a member whose log says private, nor one that does not open the vault", async () => {
    const potter = await server.join("Potter");
    const custodyKey = toBase64(potter.vault.accountKey);
    await server.db.credential.update({
      where: { memberId: potter.member.id },
      data: { custody: "assisted", custodyKey },
    });
    const flipped = resetWithCustody(server.connect(), { token: await resetTokenFor(server, potter), password });
    await expect(flipped).rejects.toMatchObject(refusal("nothing_to_restore"));

    const token = await resetTokenFor(server, await server.join("Weaver", { custody: "assisted" }));
    const { connection } = watchedDevice(server, (call, data) => {
      if (call === "auth.startReset") data.custodyKey = toBase64(randomSecret());
    });
    await expect(resetWithCustody(connection, { token, password })).rejects.toMatchObject(
      refusal("verification_failed"),
    );
    expect((await server.signIn("Weaver")).member.name).toBe("Weaver");
  });

  test("with nothing gives new keys that work at once, and each old vault opens to its own password or key", async () => {
    const first = await server.join("Cyclist");
    const reset = async (session, password) => {
      const token = await resetTokenFor(server, session);
      const made = await resetWithNothing(server.connect(), { token, password });
      return { ...made, session: closed(made.session) };
    };
    const notes = [await sealNote(first, "first")];
    const second = await reset(first, "the second password");
    notes.push(await sealNote(second.session, "second"));
    const { session: third } = await reset(first, password);
    notes.push(await sealNote(third, "third"));
    expect(third.member).toEqual(first.member);
    expect(await isSignedIn(first)).toBe(false);
    expect(await openNotes(third, ...notes)).toEqual(["(lost)", "(lost)", "third"]);

    const [newer, older] = (await third.api.auth.account.query()).closedVaults;
    await expect(reopenVault(third, older.id, { password })).rejects.toMatchObject(refusal("wrong_password"));
    const wrongKey = { recoveryKey: newRecoveryKey().text };
    await expect(reopenVault(third, newer.id, wrongKey)).rejects.toMatchObject(refusal("wrong_recovery_key"));
    await reopenVault(third, older.id, { password: testPassword });
    expect(await openNotes(third, ...notes)).toEqual(["first", "(lost)", "third"]);
    await reopenVault(third, newer.id, { recoveryKey: second.recoveryKey });
    expect(await openNotes(await server.signIn("Cyclist", { password }), ...notes)).toEqual([
      "first",
      "second",
      "third",
    ]);
    expect((await third.api.auth.account.query()).closedVaults).toEqual([]);
  });
});

test("a reset with nothing keeps to a policy that requires assisted custody", async () => {
  const token = await resetTokenFor(server, await server.join("Thatcher"));
  await server.configure({ custody: "assistedRequired" });
  onTestFinished(() => server.configure({ custody: "choice" }));
  const reset = (custody) => resetWithNothing(server.connect(), { token, password, custody });
  await expect(reset("private")).rejects.toMatchObject(refusal("assisted_custody_required"));
  expect(closed((await reset("assisted")).session).member.name).toBe("Thatcher");
});
