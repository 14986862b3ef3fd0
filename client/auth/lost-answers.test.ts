/** The server does the work, its answer never arrives, and the member tries again. */
import { TOTP } from "otpauth";
import { afterAll, beforeAll, expect, test } from "vitest";
import { newBackupCodes } from "@/protocol/auth/backup-codes";
import { issueSetUpLink } from "@/server/core/auth/set-up";
import { auditedFor, callOf, refusal, resetTokenFor } from "@/testing/accounts";
import { dumpDatabase } from "@/testing/dump";
import { upload } from "@/testing/import-files";
import { emailOf, testPassword as password } from "@/testing/members";
import { startTestServer } from "@/testing/server";
import { changeRole } from "../admin/members";
import { createConnection } from "../connection";
import { deleteAccount } from "../own-data/delete-account";
import { leaveAssistedCustody, replaceKeys } from "../vault/rekey";
import { changeEmail, changePassword, changeRecoveryKey } from "./account";
import { confirmRecoveryKey } from "./confirm-recovery-key";
import { newAttempt } from "./last-step";
import { recover, resetWithCustody, resetWithNothing } from "./recovery";
import { beginSecondFactor, disableSecondFactor, replaceBackupCodes } from "./second-factor";
import { signUp, tokenIn } from "./sign-up";

const newPassword = "a brand new password";
const COOKIE = "auth/callback/credentials";
let server, admin;
let losing = [];

/** Loses the next answer to each call in `losing`. */
const device = () =>
  server.connect((send) => async (url, init) => {
    const call = callOf(url);
    if (!losing.includes(call)) return send(url, init);
    losing = losing.filter((other) => other !== call);
    // Past the cookie jar, which a lost answer does not reach either.
    await (await (call === COOKIE ? fetch : send)(url, init)).arrayBuffer();
    throw new TypeError("fetch failed");
  });

async function lose(calls, action) {
  losing = [calls].flat();
  await expect(action()).rejects.toMatchObject(refusal("offline"));
  expect(losing).toEqual([]);
}

const retried = (calls, action) => lose(calls, action).then(action);
const closed = (session) => (session.close(), session);
const timesAudited = async (session, action) =>
  (await auditedFor(server, session)).filter((it) => it === action).length;

beforeAll(async () => {
  server = await startTestServer();
  const setUp = { token: tokenIn(await issueSetUpLink(server.ctx)), communityName: "Test Community" };
  const connection = device();
  const applicant = { name: "Admin", email: emailOf("Admin"), password, setUp };
  admin = (await retried("auth.finishSignUp", () => signUp(connection, applicant))).session;
  await server.configure({ signUp: "open" });
});
afterAll(() => (admin.close(), server.close()));

test("setting up makes the admin and their teams", async () => {
  expect([admin.member.role, await server.db.keyring.count({ where: { kind: "team" } })]).toEqual(["admin", 2]);
});

test.each([
  ["Baker", "auth.finishSignUp", false],
  ["Cook", COOKIE, true],
])("the sign-up of %s, lost at %s, ends with the recovery key that works", async (name, call, invited) => {
  const invitation = invited ? tokenIn((await admin.api.admin.invite.mutate({ name })).url) : undefined;
  const connection = device();
  const join = (more = {}) => server.join(name, { connection, invitation, ...more });
  await lose(call, join);
  await expect(join({ password: newPassword })).rejects.toMatchObject(
    refusal(invited ? "link_invalid" : "email_taken"),
  );
  await confirmRecoveryKey(await join(), server.recoveryKeyOf(name));
  expect(await server.db.member.count({ where: { name } })).toBe(1);
});

test("an assisted reset raises no alarm, even after a reload, unless another browser took the key too", async () => {
  const tutor = await server.join("Tutor", { custody: "assisted" });
  const isTaken = async (session) => (await closed(session).api.auth.account.query()).spareKeyTaken;
  const reset = (connection, token) => () => resetWithCustody(connection, { token, password: newPassword });
  const [own, token] = [device(), await resetTokenFor(server, tutor)];
  await lose("auth.startReset", reset(own, token));
  const reloaded = createConnection(own);
  expect(await isTaken(await retried("auth.finishRecovery", reset(reloaded, token)))).toBe(false);

  const copied = await resetTokenFor(server, tutor);
  await lose("auth.startReset", reset(device(), copied));
  expect(await isTaken(await retried("auth.startReset", reset(own, copied)))).toBe(true);
});

test("a fresh start happens once, and ends with the recovery key that works", async () => {
  const [connection, token] = [device(), await resetTokenFor(server, await server.join("Potter"))];
  const reset = () => resetWithNothing(connection, { token, password: newPassword });
  const { session, recoveryKey } = await retried("auth.finishFreshStart", reset);
  await confirmRecoveryKey(closed(session), recoveryKey);
  expect((await session.api.auth.account.query()).closedVaults).toHaveLength(1);
});

test("a new password, email, recovery key and set of keys each end as if nothing was lost", async () => {
  const connection = device();
  const weaver = await server.join("Weaver", { connection, custody: "assisted" });
  await retried("auth.changeEmail", () => changeEmail(weaver, { password, email: emailOf("Spinner") }));
  expect(await timesAudited(weaver, "auth.email_changed")).toBe(1);
  let recoveryKey;
  for (const [call, change] of [
    ["auth.changeRecoveryKey", changeRecoveryKey],
    ["vault.rekey", leaveAssistedCustody],
    ["vault.rekey", replaceKeys],
  ]) {
    recoveryKey = await retried(call, () => change(weaver, { password }));
    await confirmRecoveryKey(weaver, recoveryKey);
  }
  const change = () => changePassword(weaver, { password, newPassword });
  await retried("auth.changePassword", change);
  await expect(change()).rejects.toMatchObject(refusal("wrong_password"));
  const recovery = () => recover(connection, { email: emailOf("Spinner"), recoveryKey, password });
  expect(closed(await retried("auth.finishRecovery", recovery)).member.id).toBe(weaver.member.id);
});

test("two-step sign-in is turned on, given new codes and turned off, each with the code that was spent", async () => {
  const cyclist = await server.join("Cyclist", { connection: device() });
  const { secret, backupCodes } = await retried("auth.beginSecondFactor", () =>
    beginSecondFactor(cyclist, { password }),
  );
  const code = new TOTP({ secret }).generate();
  await retried("auth.enableSecondFactor", () => cyclist.api.auth.enableSecondFactor.mutate({ code }));
  const codes = newBackupCodes();
  await retried("auth.replaceBackupCodes", () =>
    replaceBackupCodes(cyclist, { password, code: backupCodes[0] }, codes),
  );
  await retried("auth.disableSecondFactor", () => disableSecondFactor(cyclist, { password, code: codes[0] }));
  for (const action of ["second_factor_enabled", "backup_codes_changed", "second_factor_disabled"])
    expect(await timesAudited(cyclist, `auth.${action}`), action).toBe(1);
});

test("a deletion is confirmed, and a session that only ended is not taken for one", async () => {
  const leaver = await server.join("Leaver", { connection: device() });
  const ended = await server.signIn("Leaver");
  await leaver.api.auth.signOutOtherDevices.mutate();
  await expect(deleteAccount(ended, { password })).rejects.toMatchObject(refusal("signed_out"));
  await retried(["ownData.deleteAccount", "ownData.isDeleted"], () => deleteAccount(leaver, { password }));
  expect(await timesAudited(leaver, "member.deleted")).toBe(1);
});

test("an invitation adds one member and gives their link, and a change of role is made", async () => {
  const attempt = newAttempt();
  const describe = ({ url }) => admin.api.auth.describeInvitation.mutate({ token: tokenIn(url) });
  for (const guest of [{ name: "Guest" }, { name: "Visitor", email: emailOf("Visitor") }]) {
    const invitation = await retried("admin.invite", () => admin.api.admin.invite.mutate({ ...guest, attempt }));
    expect(await describe(invitation)).toMatchObject(guest);
    expect(await server.db.member.count({ where: { name: guest.name } })).toBe(1);
    const { memberId } = invitation;
    const again = () => admin.api.admin.inviteAgain.mutate({ memberId, byMail: false, attempt });
    expect(await describe(await retried("admin.inviteAgain", again))).toMatchObject(guest);
    expect(await timesAudited({ member: { id: memberId } }, "member.invited")).toBe(2);
  }
  const { member } = await server.join("Helper");
  await retried("admin.changeRole", () => changeRole(admin, member.id, "moderator"));
  expect(await server.db.member.findUnique({ where: { id: member.id } })).toMatchObject({ role: "moderator" });
});

test("an import gives its counts and its links, to that attempt only, and the database shows none of them", async () => {
  const [file, attempt] = [upload("Name,Email,Balance\nThatcher,,2\nMason,mason@example.test,1"), newAttempt()];
  const send = (more) => admin.api.import.members.mutate({ file, attempt, ...more });
  const { imported, counts, links } = await retried("import.members", send);
  expect({ imported, ...counts }).toMatchObject({ imported: true, added: 2, skipped: 0, totalMinutes: 180 });
  const token = tokenIn(links[0].url);
  expect(await admin.api.auth.describeInvitation.mutate({ token })).toMatchObject({ name: "Thatcher" });
  expect(await send({ attempt: newAttempt() })).toMatchObject({ counts: { added: 0, skipped: 2 }, links: [] });
  const dump = await dumpDatabase(server.services.pool);
  for (const secret of [token, attempt, Buffer.from(token).toString("hex")]) expect(dump).not.toContain(secret);

  const past = upload("Date,From,To,Amount\n2024-03-31,Thatcher,Mason,1");
  const pay = () => admin.api.import.payments.mutate({ file: past, attempt, answers: { history: "included" } });
  expect(await retried("import.payments", pay)).toMatchObject({ imported: true, counts: { added: 1, skipped: 0 } });
});
