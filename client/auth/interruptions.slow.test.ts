/** The network drops at every request of every change, before the server hears it and after; and two devices race. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { isAppError } from "@/protocol/errors";
import { callOf, openNotes, refusal, resetTokenFor, sealNote } from "@/testing/accounts";
import { emailOf, testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { replaceKeys } from "../vault/rekey";
import { reopenVault } from "../vault/reopen";
import { rotateKeys } from "../vault/rotation";
import { changePassword } from "./account";
import { recover, resetWithNothing } from "./recovery";
import { resumeSession } from "./resume-session";

let server: TestServer;
beforeAll(async () => {
  server = await startTestServer();
  await server.admin();
});
afterAll(() => server.close());

const closed = (session) => (session.close(), session);

function flakyDevice() {
  let watch = null;
  const connection = server.connect((send) => async (url, init) => {
    const [call, now] = [callOf(url), watch];
    if (!now || call.startsWith("live.")) return send(url, init);
    const batch = call.split(",");
    for (const each of batch) now.calls.add(each);
    if (!now.down && !batch.includes(now.at)) return send(url, init);
    const heard = !now.down && now.heard;
    now.down = true;
    // Past the cookie jar, which a reply that is lost does not reach either.
    if (heard) await (await (call.startsWith("auth/") ? fetch : send)(url, init)).arrayBuffer();
    throw new TypeError("fetch failed");
  });

  async function during(cut, change) {
    const now = (watch = { ...cut, down: false, calls: new Set() });
    await change().catch((error) => {
      if (!now.down || !isAppError(error, "offline")) throw error;
    });
    watch = null;
    return now;
  }

  /** Runs `change` once whole, to learn its requests, then cut at each. `check` follows every run. */
  async function atEveryStep(change, check) {
    const { calls } = await during({}, change);
    await check();
    for (const at of calls) {
      for (const heard of [false, true]) {
        expect((await during({ at, heard }, change)).down, at).toBe(true);
        await check();
      }
    }
    return [...calls];
  }
  return { connection, atEveryStep };
}

/** From a new device, with the first of these passwords that works. */
async function signInWithOneOf(name: string, passwords: string[]) {
  for (const password of passwords) {
    const session = await server.signIn(name, { password }).catch((error) => {
      expect(error).toMatchObject(refusal("sign_in_failed"));
    });
    if (session) return { session: closed(session), password };
  }
  return null;
}

test("a sign-up leaves a whole account or none", async () => {
  const { connection, atEveryStep } = flakyDevice();
  let count = 0;
  const calls = await atEveryStep(
    () => server.join(`Joiner ${++count}`, { connection }).then(closed),
    async () => {
      const name = `Joiner ${count}`;
      const exists = (await server.db.member.count({ where: { name } })) > 0;
      const session = closed(await (exists ? server.signIn(name) : server.join(name)));
      expect(await openNotes(session, await sealNote(session, "works"))).toEqual(["works"]);
    },
  );
  expect(calls).toEqual(["auth.startSignUp", "auth.finishSignUp", "auth/callback/credentials"]);
});

test.each([
  [
    "password change",
    "auth.changePassword",
    ({ session, password, next }) => changePassword(session, { password, newPassword: next }),
  ],
  [
    "recovery",
    "auth.finishRecovery",
    ({ session, name, next }) =>
      recover(session, { email: emailOf(name), recoveryKey: server.recoveryKeyOf(name), password: next }).then(closed),
  ],
])("a %s leaves the old password or the new, and all history", async (name, lastCall, change) => {
  const { connection, atEveryStep } = flakyDevice();
  const state = { name, session: closed(await server.join(name, { connection })), password: testPassword, next: "" };
  const note = await sealNote(state.session, "kept");
  await state.session.keyrings.saveTrust();
  const calls = await atEveryStep(
    () => change(Object.assign(state, { next: crypto.randomUUID() })),
    async () => {
      const { session, password } = await signInWithOneOf(name, [state.password, state.next]);
      state.password = password;
      expect(await openNotes(session, note)).toEqual(["kept"]);
    },
  );
  expect(calls).toContain(lastCall);
});

test.each([
  ["rotation", "vault.write", rotateKeys],
  ["replacement of keys", "vault.rekey", (session) => replaceKeys(session, { password: testPassword })],
])("a %s leaves this tab, a reload and a new device able to read and write", async (name, write, change) => {
  const { connection, atEveryStep } = flakyDevice();
  const session = closed(await server.join(name, { connection }));
  const notes = [await sealNote(session, "kept")];
  const calls = await atEveryStep(
    () => change(session),
    async () => {
      const reloaded = closed(await resumeSession(connection));
      // As the live stream does when it comes back.
      session.keyrings.refresh();
      notes.push(await sealNote(session, "kept"));
      await session.keyrings.upkeep();
      for (const reader of [reloaded, closed(await server.signIn(name))]) {
        expect(await openNotes(reader, ...notes)).toEqual(notes.map(() => "kept"));
      }
    },
  );
  expect(calls).toContain(write);
});

test("a reset with nothing leaves the old vault either live or ready to reopen", async () => {
  const { connection, atEveryStep } = flakyDevice();
  const first = closed(await server.join("Forgetful"));
  const note = await sealNote(first, "kept");
  let [password, next] = [testPassword, ""];
  const calls = await atEveryStep(
    async () => {
      next = crypto.randomUUID();
      closed(
        (await resetWithNothing(connection, { token: await resetTokenFor(server, first), password: next })).session,
      );
    },
    async () => {
      const found = await signInWithOneOf("Forgetful", [password, next]);
      for (const { id } of (await found.session.api.auth.account.query()).closedVaults)
        await reopenVault(found.session, id, { password });
      password = found.password;
      expect(await openNotes(found.session, note)).toEqual(["kept"]);
    },
  );
  expect(calls).toContain("auth.finishFreshStart");
});

test("of two devices that change the password and the keys at once, one wins and nothing is lost", async () => {
  const name = "Racer";
  const note = await sealNote(closed(await server.join(name)), "kept");
  let [password, recoveryKey] = [testPassword, server.recoveryKeyOf(name)];
  const changes = {
    password: (session, next) => changePassword(session, { password, newPassword: next }),
    keys: async (session) => void (recoveryKey = await replaceKeys(session, { password })),
    recovery: (_session, next) =>
      recover(server.connect(), { email: emailOf(name), recoveryKey, password: next }).then(closed),
  };
  for (const pair of ["password password", "password keys", "keys recovery", "password recovery"]) {
    const devices = [closed(await server.signIn(name, { password })), closed(await server.signIn(name, { password }))];
    const nexts = [crypto.randomUUID(), crypto.randomUUID()];
    const outcomes = await Promise.allSettled(
      pair.split(" ").map((kind, index) => changes[kind](devices[index], nexts[index])),
    );
    for (const { reason } of outcomes)
      expect(reason?.code ?? "won", pair).toMatch(/^(won|attempt_expired|signed_out|wrong_)/);
    expect(
      outcomes.map(({ status }) => status),
      pair,
    ).toContain("fulfilled");
    const found = await signInWithOneOf(name, [...nexts, password]);
    password = found.password;
    expect(await openNotes(found.session, note), pair).toEqual(["kept"]);
  }
  expect(await openNotes(await changes.recovery(null, testPassword), note)).toEqual(["kept"]);
});
