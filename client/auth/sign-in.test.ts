import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { toBase64 } from "@/protocol/bytes";
import { authFeature } from "@/server/core/auth/feature";
import { sweepExpired } from "@/server/core/auth/sweep";
import { transact } from "@/server/platform/db/client";
import { auditedFor, callOf, openNotes, refusal, resetTokenFor, sealNote, watchedDevice } from "@/testing/accounts";
import { dumpDatabase } from "@/testing/dump";
import { emailOf, testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { provePassword } from "./password";
import { resumeSession } from "./resume-session";
import { signOut } from "./sign-out";

let server: TestServer;
let baker;
beforeAll(async () => {
  server = await startTestServer({ RATE_LIMITS: "signIn=3/900" });
  baker = await server.join("Baker");
});
afterAll(() => server.close());

const start =
  ({ api }, email: string) =>
  (request: string) =>
    api.auth.startSignIn.mutate({ email, request });

async function resumes(connection) {
  const session = await resumeSession(connection);
  session?.close();
  return session !== null;
}

test("a new device needs only the email, in any case, and the password, in any normal form but untrimmed", async () => {
  const password = " crème brûlée ";
  const cook = await server.join("Cook", { password: password.normalize("NFD") });
  const note = await sealNote(cook, "from the first device");
  const again = await server.signIn("Cook", { email: "  COOK@Example.Test ", password: password.normalize("NFC") });
  expect(await openNotes(again, note)).toEqual(["from the first device"]);
  await expect(server.signIn("Cook", { password: password.trim() })).rejects.toMatchObject(refusal("sign_in_failed"));
  expect(await auditedFor(server, cook)).toEqual(["auth.signed_up", "auth.signed_in", "auth.sign_in_failed"]);
});

test("signing in takes three requests, and no secret reaches a request, the log, the database or the device", async () => {
  const { connection, sent } = watchedDevice(server);
  const joined = await server.join("Weaver", { connection });
  await signOut(joined);
  const before = sent.length;
  const weaver = await server.signIn("Weaver", { connection });
  const calls = sent.slice(before).map(({ call }) => call);
  expect(calls.filter((call) => !call.startsWith("live."))).toEqual([
    "auth.startSignIn",
    "auth.finishSignIn",
    "auth/callback/credentials",
  ]);

  await weaver.store.set("draft", "an unsent thought");
  const stored = await Promise.all((await connection.storage.keys()).map(connection.storage.get));
  const seen = JSON.stringify([sent, server.logLines, await dumpDatabase(server.services.pool), stored]);
  const { unlockSecret } = await weaver.api.auth.welcome.query();
  const keys = [toBase64(weaver.vault.accountKey), unlockSecret, ...Object.values(weaver.vault.content.secrets)];
  const texts = [testPassword, server.recoveryKeyOf("Weaver"), "an unsent thought"];
  for (const secret of [
    ...keys.map((key) => Buffer.from(key, "base64url")),
    ...texts.map((text) => Buffer.from(text)),
  ]) {
    for (const encoding of ["utf8", "hex", "base64", "base64url"])
      expect(seen).not.toContain(secret.toString(encoding));
  }
});

test("an unknown email is answered like a known one", async () => {
  const device = server.connect();
  const known = await provePassword("not the password", start(device, emailOf("Admin")));
  const unknown = await provePassword("not the password", start(device, emailOf("Nobody")));
  const lengths = ({ started }) => Object.entries(started).map(([name, value]) => [name, value.length]);
  expect(lengths(unknown)).toEqual(lengths(known));
  for (const { proof, opener } of [known, unknown]) {
    expect(opener).toBeNull();
    const forged = { ...proof, proof: toBase64(new Uint8Array(64)) };
    await expect(device.api.auth.finishSignIn.mutate(forged)).rejects.toMatchObject(refusal("sign_in_failed"));
  }
});

test("guesses count when they start, known email or not, and unfinished ones are audited", async () => {
  const guessed = await server.join("Guessed");
  const { api } = server.connect();
  const request = await provePassword("x", (request) => Promise.reject(request)).catch((request) => request);
  for (const email of [emailOf("Guessed"), emailOf("Absent")]) {
    for (let guess = 0; guess < 3; guess++) await api.auth.startSignIn.mutate({ email, request });
    await expect(api.auth.startSignIn.mutate({ email, request })).rejects.toMatchObject(refusal("rate_limited"));
  }
  await server.db.challenge.updateMany({ data: { expiresAt: new Date(0) } });
  await sweepExpired.run(server.ctx);
  expect((await auditedFor(server, guessed)).filter((action) => action === "auth.sign_in_failed")).toHaveLength(3);
  expect(await server.db.challenge.count()).toBe(0);
});

test("the second step works on another node, and neither it nor its ticket works twice", async () => {
  const other = await server.addNode();
  const { proof } = await provePassword(testPassword, start(server.connect(), emailOf("Baker")));
  const { api } = other.connect();
  const { ticket } = await api.auth.finishSignIn.mutate(proof);
  await expect(api.auth.finishSignIn.mutate(proof)).rejects.toMatchObject(refusal("attempt_expired"));
  await other.close();

  const exchange = () =>
    fetch(`${server.baseUrl}/api/auth/callback/credentials`, { method: "POST", body: new URLSearchParams({ ticket }) });
  const [cookie, ...more] = (await exchange()).headers.getSetCookie();
  expect(more).toEqual([]);
  expect(cookie).toMatch(
    new RegExp(`^quiet-hours\\.${server.services.communityId.slice(0, 8)}\\.session=.*HttpOnly; SameSite=Lax`),
  );
  expect((await exchange()).status).toBe(409);
});

test("a reload stays unlocked, until the session ends or the device is wiped", async () => {
  const laptop = await server.signIn("Baker");
  await laptop.store.set("draft/1", { text: "Hello" });
  expect(await resumes(laptop)).toBe(true);

  const copied = await laptop.storage.get("unlock");
  await signOut(laptop);
  expect(await laptop.storage.get("unlock")).toBeUndefined();
  await expect(laptop.api.auth.account.query()).rejects.toMatchObject(refusal("signed_out"));

  const again = await server.signIn("Baker", { connection: laptop });
  expect([await again.store.keys("draft/"), await again.store.get("draft/1")]).toEqual([
    ["draft/1"],
    { text: "Hello" },
  ]);
  await laptop.storage.set("unlock", copied);
  expect(await resumes(laptop)).toBe(false);
  await laptop.storage.delete("unlock");
  expect(await resumes(laptop)).toBe(false);
});

test("a database that fails signs nobody out", async () => {
  const failing = vi
    .spyOn(server.services.pool, "query")
    .mockRejectedValue(Object.assign(new Error("away"), { code: "ECONNREFUSED" }));
  const failure = await resumeSession(baker).catch((error) => error);
  failing.mockRestore();
  expect(failure).toMatchObject(refusal("unavailable"));
  expect(await resumes(baker)).toBe(true);
});

test("a device that is signed out from another loses its calls and its live stream at once", async () => {
  const phone = await server.signIn("Baker", {
    connection: server.connect((send) => (url, init) => {
      const headers = new Headers(init?.headers);
      if (callOf(url) === "auth.finishSignIn") headers.set("user-agent", "A phone");
      return send(url, { ...init, headers });
    }),
  });
  await expect.poll(() => phone.live.status).toBe("connected");
  const listed = (await baker.api.auth.devices.query()).find(({ agent }) => agent === "A phone");
  expect(listed).toMatchObject({ current: false, address: { value: "127.0.0.1" } });
  await baker.api.auth.signOutDevice.mutate({ id: listed.id });
  await expect(phone.api.vault.read.query()).rejects.toMatchObject(refusal("signed_out"));
  await expect.poll(() => phone.live.status).toBe("signed_out");
  expect(await resumes(baker)).toBe(true);
});

test("an expired session, a deactivated member and an erased one are out", async () => {
  const leaver = await server.join("Leaver");
  const where = { memberId: leaver.member.id };
  await server.db.session.updateMany({ where, data: { expiresAt: new Date(0) } });
  expect(await resumes(leaver)).toBe(false);
  await sweepExpired.run(server.ctx);
  expect(await server.db.session.count({ where })).toBe(0);

  const again = await server.signIn("Leaver");
  const token = await resetTokenFor(server, leaver);
  await server.db.member.update({ where: { id: leaver.member.id }, data: { status: "deactivated" } });
  expect(await resumes(again)).toBe(false);
  await expect(server.signIn("Leaver")).rejects.toMatchObject(refusal("account_deactivated"));
  await expect(again.api.auth.describeResetLink.mutate({ token })).rejects.toMatchObject(refusal("link_invalid"));

  await transact(server.db, (tx) => authFeature.eraseMember(tx, server.ctx, leaver.member.id));
  for (const model of ["credential", "vault", "session", "resetLink"])
    expect(await server.db[model].count({ where })).toBe(0);
  await expect(server.signIn("Leaver")).rejects.toMatchObject(refusal("sign_in_failed"));
});
