/** The server lies about passwords and custody. docs/security.md lists each test. */
import { client as opaque, ready } from "@serenity-kit/opaque";
import { afterAll, beforeAll, expect, test } from "vitest";
import { toBase64 } from "@/protocol/bytes";
import { lyingServer } from "@/testing/keys/lying-server";
import { failsWith, partyOf, startStage } from "@/testing/keys/stage";
import { emailOf, testPassword } from "@/testing/members";
import { changePassword } from "../../auth/account";
import { custodyOf, enterAssistedCustody, isKeyUnaccountedFor } from "../../vault/custody";
import { replaceKeys } from "../../vault/rekey";
import { rotateKeys } from "../../vault/rotation";

let server, gardener, victim;

beforeAll(async () => void ({ server, gardener, victim } = await startStage()));
afterAll(() => server.close());

test("a weaker password cost", async () => {
  const weak = { "argon2id-custom": { memory: 64, iterations: 1, parallelism: 1 } };
  const liar = lyingServer(server);
  liar.alter((value) => "response" in value && Object.assign(value, { keyStretching: weak, memory: 64 }));
  await server.join("Treasurer", { connection: liar.connection });

  await ready;
  async function guess(keyStretching) {
    const { clientLoginState, startLoginRequest } = opaque.startLogin({ password: testPassword });
    const { response } = await server
      .connect()
      .api.auth.startSignIn.mutate({ email: emailOf("Treasurer"), request: startLoginRequest });
    return (
      opaque.finishLogin({ clientLoginState, loginResponse: response, password: testPassword, keyStretching }) !==
      undefined
    );
  }
  expect(await guess(weak)).toBe(false);
  expect(await guess({ "argon2id-custom": { memory: 65_536, iterations: 3, parallelism: 4 } })).toBe(true);
});

test("a custody flag flipped", async () => {
  const { name, baker } = await victim();
  const where = { memberId: baker.member.id };
  await server.db.credential.update({ where, data: { custody: "assisted" } });
  const liar = lyingServer(server);
  liar.alter((value) => "custody" in value && "signUp" in value && (value.custody = "assistedRequired"));
  const device = await server.signIn(name, { connection: liar.connection });
  // The server now expects the account key with every change to the log, and does not get it.
  await failsWith(rotateKeys(device), "invalid_input");
  await changePassword(device, { password: testPassword, newPassword: "another password" });
  expect(await custodyOf(device)).toBe("private");
  expect(liar.sent.filter(({ body }) => body.includes(toBase64(device.vault.accountKey)))).toEqual([]);

  await server.db.credential.update({ where, data: { custody: "private" } });
  await enterAssistedCustody(device, { password: "another password" });
  expect(liar.sent.filter(({ body }) => body.includes(toBase64(device.vault.accountKey)))).toHaveLength(1);
  await server.db.credential.update({ where, data: { custody: "private" } });
  gardener.keyrings.refresh();
  expect((await gardener.keyrings.reader(partyOf(device))).custody).toBe("assisted");
});

test("a spare key kept and refused", async () => {
  const { baker } = await victim();
  const password = testPassword;
  await failsWith(enterAssistedCustody(baker, { password: "a wrong password" }), "wrong_password");
  expect(await isKeyUnaccountedFor(baker)).toBe(false);

  await server.configure({ custody: "privateOnly" });
  await failsWith(enterAssistedCustody(baker, { password }), "assisted_custody_refused");
  await server.configure({ custody: "choice" });
  expect([await custodyOf(baker), await isKeyUnaccountedFor(baker)]).toEqual(["private", true]);
  await replaceKeys(baker, { password });
  expect(await isKeyUnaccountedFor(baker)).toBe(false);
  await enterAssistedCustody(baker, { password });
  expect(await isKeyUnaccountedFor(baker)).toBe(false);
});
