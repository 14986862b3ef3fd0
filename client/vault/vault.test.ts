import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { decryptVault } from "@/protocol/auth/account-key";
import { fromBase64, toBase64 } from "@/protocol/bytes";
import { hash } from "@/protocol/crypto/hash";
import { changePerson, createPerson } from "@/protocol/keyrings/person";
import { person } from "@/protocol/party";
import { auditedFor, openNotes, refusal, sealNote, watchedDevice } from "@/testing/accounts";
import { dumpDatabase } from "@/testing/dump";
import { emailOf, testPassword as password } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { changePassword } from "../auth/account";
import { recover } from "../auth/recovery";
import { resumeSession } from "../auth/resume-session";
import { custodyOf, enterAssistedCustody } from "./custody";
import { leaveAssistedCustody, replaceKeys } from "./rekey";
import { rotateIfDue, rotateKeys } from "./rotation";

let server: TestServer;
beforeAll(async () => void (server = await startTestServer()));
afterEach(() => server.configure({ custody: "choice", rotationAgeDays: 365 }));
afterAll(() => server.close());

const closed = (session) => (session.close(), session);
const generationsOf = async ({ keyrings }) => (await keyrings.own()).keyring.generations.length;
const credentialOf = ({ member }) => server.db.credential.findUniqueOrThrow({ where: { memberId: member.id } });

test("two devices that write and rotate at once lose neither a pin nor a secret", async () => {
  const devices = [await server.join("Baker"), await server.signIn("Baker")];
  const notes = [await sealNote(devices[0], "0")];
  const pin = (subject) => (content) => {
    const pins = { ...content.trust.pins, [subject]: { keyring: content.keyringId, verified: true, revision: 1 } };
    return { ...content, secrets: {}, trust: { ...content.trust, pins } };
  };
  await Promise.all(devices.map(({ vault }, index) => vault.update(pin(`from ${index}`))));
  for (const round of ["1", "2"]) {
    await Promise.all(devices.map(rotateKeys));
    notes.push(await sealNote(devices[1], round));
  }
  const fresh = await server.signIn("Baker");
  expect(Object.keys(fresh.vault.content.trust.pins)).toEqual(expect.arrayContaining(["from 0", "from 1"]));
  expect([await generationsOf(fresh), Object.keys(fresh.vault.content.secrets).length]).toEqual([5, 5]);
  expect(await openNotes(fresh, ...notes)).toEqual(["0", "1", "2"]);
});

test("a vault that is put back or garbled takes no secret from an open device, and is never overwritten in error", async () => {
  const cook = closed(await server.join("Cook"));
  const where = { liveMemberId: cook.member.id };
  const { content } = await server.db.vault.findUniqueOrThrow({ where });
  await rotateKeys(cook);
  await server.db.vault.update({ where, data: { content } });
  await cook.vault.update((same) => same);
  const stored = await decryptVault(
    cook.vault.owner,
    cook.vault.accountKey,
    (await cook.api.vault.read.query()).content,
  );
  expect(Object.keys(stored.secrets)).toHaveLength(2);

  const garbled = await server.db.vault.update({
    where,
    data: { content: content.with(70, content[70] ^ 1) },
  });
  await expect(server.signIn("Cook")).rejects.toMatchObject(refusal("verification_failed"));
  await expect(cook.vault.update((same) => same)).rejects.toMatchObject(refusal("verification_failed"));
  expect(await server.db.vault.findUniqueOrThrow({ where })).toEqual(garbled);
});

test("a tab left open while someone else signs up in the same browser cannot write over their vault", async () => {
  const earlier = closed(await server.join("Earlier"));
  await server.join("Later", { connection: earlier });
  await expect(earlier.vault.update((same) => same)).rejects.toMatchObject(refusal("verification_failed"));
  expect((await server.signIn("Later")).member.name).toBe("Later");
});

test("keys rotate by the age that the admin sets, by the server's clock, once for all devices", async () => {
  const devices = [await server.join("Tutor"), await server.signIn("Tutor")];
  const age = (days) =>
    server.db.keyring.update({
      where: { liveSubject: person(devices[0].member.id) },
      data: { rotatedAt: new Date(Date.now() - days * 86_400_000) },
    });
  await age(31);
  for (const rotationAgeDays of [0, 32]) {
    await server.configure({ rotationAgeDays });
    await rotateIfDue(devices[0]);
  }
  expect(await generationsOf(devices[0])).toBe(1);
  await server.configure({ rotationAgeDays: 30 });
  await Promise.all(devices.map(rotateIfDue));
  expect(await generationsOf(devices[0])).toBe(2);

  await age(31);
  const visit = await server.signIn("Tutor");
  await expect.poll(() => generationsOf(visit)).toBe(3);
});

test("replacing keys shuts a stolen device out, and keeps history, drafts and this browser's other tabs", async () => {
  const laptop = await server.join("Gardener");
  const [tab, stolen] = [closed(await resumeSession(laptop)), await server.signIn("Gardener")];
  const before = await sealNote(laptop, "before");
  await laptop.store.set("draft", "unsent");
  await expect(replaceKeys(laptop, { password: "a wrong password" })).rejects.toMatchObject(refusal("wrong_password"));
  expect(await stolen.api.auth.devices.query()).toHaveLength(2);
  const recoveryKey = await replaceKeys(laptop, { password });
  const after = await sealNote(laptop, "after");

  await expect(stolen.api.vault.read.query()).rejects.toMatchObject(refusal("signed_out"));
  const { content } = await laptop.api.vault.read.query();
  await expect(decryptVault(stolen.vault.owner, stolen.vault.accountKey, content)).rejects.toMatchObject(
    refusal("verification_failed"),
  );
  expect(stolen.vault.content.secrets).not.toHaveProperty([(await laptop.keyrings.own()).keyring.head.generation.id]);
  expect(await closed(await resumeSession(laptop)).store.get("draft")).toBe("unsent");

  // This tab still has the old account key in memory, and must not put that under the new password.
  await changePassword(tab, { password, newPassword: "a brand new password" });
  expect(await openNotes(await server.signIn("Gardener", { password: "a brand new password" }), before, after)).toEqual(
    ["before", "after"],
  );

  const attempt = (recoveryKey) =>
    recover(server.connect(), { email: emailOf("Gardener"), recoveryKey, password }).then(closed);
  await expect(attempt(server.recoveryKeyOf("Gardener"))).rejects.toMatchObject(refusal("wrong_recovery_key"));
  expect(await openNotes(await attempt(recoveryKey), before, after)).toEqual(["before", "after"]);
});

test("assisted custody is entered within the policy, and left with new keys and all history", async () => {
  const potter = await server.join("Potter");
  const phone = await server.signIn("Potter");
  await server.configure({ custody: "privateOnly" });
  await expect(enterAssistedCustody(potter, { password })).rejects.toMatchObject(refusal("assisted_custody_refused"));
  await server.configure({ custody: "assistedRequired" });
  await enterAssistedCustody(potter, { password });
  const note = await sealNote(potter, "kept");
  const handedOver = toBase64(potter.vault.accountKey);
  expect([await custodyOf(phone), (await credentialOf(potter)).custodyKey]).toEqual(["assisted", handedOver]);
  expect(await dumpDatabase(server.services.pool)).not.toContain(handedOver);

  await expect(leaveAssistedCustody(potter, { password })).rejects.toMatchObject(refusal("assisted_custody_required"));
  await server.configure({ custody: "choice" });
  await leaveAssistedCustody(potter, { password });
  expect(await credentialOf(potter)).toMatchObject({ custody: "private", custodyKey: null, recoverySavedAt: null });
  expect(await phone.api.auth.welcome.query()).toBeNull();
  const fresh = await server.signIn("Potter");
  expect(toBase64(fresh.vault.accountKey)).not.toBe(handedOver);
  expect([await custodyOf(fresh), await generationsOf(fresh), ...(await openNotes(fresh, note))]).toEqual([
    "private",
    2,
    "kept",
  ]);
  expect((await auditedFor(server, potter)).filter((action) => action === "custody.changed")).toHaveLength(2);
});

test("neither a policy nor a flag on the server makes a device hand over its key", async () => {
  const { connection, sent } = watchedDevice(server);
  const { member } = closed(await server.join("Weaver"));
  await server.configure({ custody: "assistedRequired" });
  await server.db.credential.update({ where: { memberId: member.id }, data: { custody: "assisted" } });
  const weaver = await server.signIn("Weaver", { connection });
  expect(await custodyOf(weaver)).toBe("private");
  await Promise.allSettled([rotateKeys(weaver), replaceKeys(weaver, { password })]);
  expect(sent.map(({ call }) => call)).toEqual(expect.arrayContaining(["vault.write", "vault.rekey"]));
  expect(JSON.stringify(sent)).not.toContain("custodyKey");
});

test("a session alone can neither start new keys nor leave custody under the old account key", async () => {
  const joiner = closed(await server.join("Joiner", { custody: "assisted" }));
  const { communityId, memberId } = joiner.vault.owner;
  const own = await joiner.keyrings.own();
  for (const { change } of [
    await createPerson(communityId, memberId, { replaces: own.keyring.id, custody: "assisted" }),
    await changePerson(communityId, own, { rotate: true, custody: "private" }),
  ]) {
    const { content } = await joiner.api.vault.read.query();
    const write = joiner.api.vault.write.mutate({ previous: hash(fromBase64(content)), content, change });
    await expect(write).rejects.toMatchObject(refusal("invalid_input"));
  }
  expect((await joiner.keyrings.own()).keyring.head.hash).toBe(own.keyring.head.hash);
});

test("a session alone cannot enter assisted custody", async () => {
  const singer = closed(await server.join("Singer"));
  const { change } = await changePerson(singer.community.id, await singer.keyrings.own(), { custody: "assisted" });
  const { content } = await singer.api.vault.read.query();
  const write = { previous: hash(fromBase64(content)), content, change, custodyKey: toBase64(singer.vault.accountKey) };
  await expect(singer.api.vault.write.mutate(write)).rejects.toMatchObject(refusal("wrong_password"));
  expect(await credentialOf(singer)).toMatchObject({ custody: "private", custodyKey: null });
});
