import { TOTP, URI } from "otpauth";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { resetLinkCommand } from "@/cli/commands/reset-link";
import { newBackupCodes } from "@/protocol/auth/backup-codes";
import { callOf, refusal, resetTokenFor } from "@/testing/accounts";
import { runInProcess } from "@/testing/command";
import { dumpDatabase } from "@/testing/dump";
import { emailOf, testPassword as password } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { recover, resetWithCustody, resetWithNothing } from "./recovery";
import { beginSecondFactor, disableSecondFactor, replaceBackupCodes } from "./second-factor";
import { signIn } from "./sign-in";
import { tokenIn } from "./sign-up";

let server: TestServer;
beforeAll(async () => void (server = await startTestServer({ RATE_LIMITS: "secondFactor=4/900" })));
afterAll(() => server.close());

const closed = (session) => (session.close(), session);
const signInWith = (name: string, code?: string) =>
  signIn(server.connect(), { email: emailOf(name), password, code }).then(closed);

async function joinWithSecondFactor(name: string, connection = server.connect()) {
  const session = await server.join(name, { custody: "assisted", connection });
  const { secret, backupCodes } = await beginSecondFactor(session, { password });
  const codeIn = (steps: number) => new TOTP({ secret }).generate({ timestamp: Date.now() + steps * 30_000 });
  await session.api.auth.enableSecondFactor.mutate({ code: codeIn(0) });
  return { session, secret, backupCodes, codeIn };
}

test("it is off until the app has given a code", async () => {
  const cook = await server.join("Cook");
  const { backupCodes } = await beginSecondFactor(cook, { password });
  await expect(cook.api.auth.enableSecondFactor.mutate({ code: backupCodes[0] })).rejects.toMatchObject(
    refusal("wrong_code"),
  );
  expect((await signInWith("Cook")).member.id).toBe(cook.member.id);
});

test("a colon in a name does not divide the app's label", async () => {
  const tutor = await server.join("Tutor: maths");
  await (await server.admin()).api.community.change.mutate({ name: "Elm Street: Time Bank" });
  const { uri, secret } = await beginSecondFactor(tutor, { password });
  expect(decodeURIComponent(new URL(uri).pathname)).toBe("/Elm Street Time Bank:Tutor maths");
  expect(URI.parse(uri)).toMatchObject({ issuer: "Elm Street Time Bank", secret: { base32: secret } });
});

test("signing in takes a code or a backup code, each once, and the database shows neither", async () => {
  const { session, secret, backupCodes, codeIn } = await joinWithSecondFactor("Baker");
  const dump = await dumpDatabase(server.services.pool);
  for (const text of [secret, backupCodes[0], backupCodes[0].replaceAll("-", "")]) expect(dump).not.toContain(text);
  await expect(beginSecondFactor(session, { password })).rejects.toMatchObject(refusal("conflict"));

  await expect(signInWith("Baker")).rejects.toMatchObject(refusal("second_factor_required"));
  for (const code of [codeIn(1).replace(/^.../, "$& "), backupCodes[0].toLowerCase()]) {
    await signInWith("Baker", code);
    await expect(signInWith("Baker", code)).rejects.toMatchObject(refusal("wrong_code"));
  }
  expect((await session.api.auth.account.query()).secondFactor).toEqual({ backupCodesLeft: 9 });

  const codes = newBackupCodes();
  await replaceBackupCodes(session, { password, code: backupCodes[1] }, codes);
  await expect(disableSecondFactor(session, { password, code: backupCodes[2] })).rejects.toMatchObject(
    refusal("wrong_code"),
  );
  await disableSecondFactor(session, { password, code: codes[0] });
  expect((await signInWith("Baker")).member.id).toBe(session.member.id);
});

test("the member already has the new backup codes when the reply to making them is lost", async () => {
  const connection = server.connect((send) => async (url, init) => {
    const response = await send(url, init);
    if (callOf(url) === "auth.replaceBackupCodes") throw new TypeError("fetch failed");
    return response;
  });
  const { session, backupCodes } = await joinWithSecondFactor("Weaver", connection);
  const codes = newBackupCodes();
  const replacing = replaceBackupCodes(session, { password, code: backupCodes[0] }, codes);
  await expect(replacing).rejects.toMatchObject(refusal("offline"));
  expect((await signInWith("Weaver", codes[0])).member.id).toBe(session.member.id);
});

test("recovery and both resets need it too, and wrong codes run out", async () => {
  const { session, backupCodes } = await joinWithSecondFactor("Gardener");
  const token = await resetTokenFor(server, session);
  const recoveryKey = server.recoveryKeyOf("Gardener");
  const ways = [
    (code) => recover(server.connect(), { email: emailOf("Gardener"), recoveryKey, password, code }),
    (code) => resetWithCustody(server.connect(), { token, password, code }),
    (code) => resetWithNothing(server.connect(), { token, password, code }),
  ];
  for (const way of ways) {
    await expect(way(undefined)).rejects.toMatchObject(refusal("second_factor_required"));
    await expect(way("not a code")).rejects.toMatchObject(refusal("wrong_code"));
  }
  closed(await ways[1](backupCodes[0]));
  await expect(signInWith("Gardener")).rejects.toMatchObject(refusal("second_factor_required"));
  await expect(ways[0]("not a code")).rejects.toMatchObject(refusal("wrong_code"));
  await expect(ways[0](backupCodes[1])).rejects.toMatchObject(refusal("rate_limited"));
});

test("an operator's reset link leaves it on, unless they say otherwise", async () => {
  await joinWithSecondFactor("Tutor");
  const reset = async (...flags) => {
    const { stdout } = await runInProcess(resetLinkCommand, [emailOf("Tutor"), ...flags], server.environment);
    return resetWithCustody(server.connect(), { token: tokenIn(stdout.trim()), password });
  };
  await expect(reset()).rejects.toMatchObject(refusal("second_factor_required"));
  expect(closed(await reset("--remove-second-factor")).member.name).toBe("Tutor");
});

test("while the master key is locked, a backup code still signs in and what needs the key is refused", async () => {
  const { session, backupCodes, codeIn } = await joinWithSecondFactor("Potter");
  const token = await resetTokenFor(server, session);
  vi.spyOn(server.services.masterKey, "keys").mockReturnValue(null);
  vi.spyOn(server.services.masterKey, "locked", "get").mockReturnValue(true);
  onTestFinished(() => void vi.restoreAllMocks());

  await expect(signInWith("Potter", codeIn(1))).rejects.toMatchObject(refusal("server_locked"));
  const { api } = await signInWith("Potter", backupCodes[0]);
  expect((await api.auth.account.query()).email).toEqual({ locked: true });
  expect(await api.auth.devices.query()).toContainEqual(expect.objectContaining({ address: { locked: true } }));
  const recoveryKey = server.recoveryKeyOf("Potter");
  await expect(resetWithCustody(server.connect(), { token, password })).rejects.toMatchObject(refusal("server_locked"));
  closed(await recover(server.connect(), { email: emailOf("Potter"), recoveryKey, password, code: backupCodes[1] }));
  await expect(server.join("Latecomer")).rejects.toMatchObject(refusal("server_locked"));
});
