import { afterAll, beforeAll, expect, test } from "vitest";
import { changeRole, deactivate, reactivate } from "@/client/admin/members";
import { resetWithNothing } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { createPrivatePost, loadPrivatePost } from "@/client/board/private-posts";
import { loadProfileNote } from "@/client/profiles/note";
import { roleTopic } from "@/protocol/admin/members";
import { privatePostBody } from "@/protocol/board/kinds";
import { toBase64 } from "@/protocol/bytes";
import { ADMINS, MODERATORS, person } from "@/protocol/party";
import { lockKeyrings } from "@/server/core/keyrings/notify";
import { transact } from "@/server/platform/db/client";
import { untilWaitingForLocks } from "@/testing/locks";
import { testPassword } from "@/testing/members";
import { startTestServer } from "@/testing/server";
import { eraseMember } from "./erase";

let server, admin, baker, tutor;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
});
afterAll(() => server.close());

const concern = { title: "The ladder", text: "A rung is cracked." };
const idOf = ({ member }) => member.id;
const activeAdmins = () => server.db.member.findMany({ where: { role: "admin", status: "active" } });

async function rolesOf({ member }) {
  const { role } = await server.db.member.findUnique({ where: { id: member.id } });
  const placeIn = async (liveSubject) =>
    (await server.db.keyringHolder.findFirst({ where: { party: person(member.id), keyring: { liveSubject } } }))?.role;
  return [role, await placeIn(ADMINS), await placeIn(MODERATORS)];
}

/** Holds the lock until both calls have passed the door as admins and wait for it. */
async function atOnce(...calls) {
  let outcomes;
  await server.quieten();
  await transact(server.db, async (tx) => {
    await lockKeyrings(tx);
    outcomes = Promise.allSettled(calls.map((call) => call()));
    await untilWaitingForLocks(server, calls.length);
  });
  return (await outcomes).map((outcome) => outcome.reason?.code ?? outcome.status);
}

test("the last admin cannot step down, be deactivated or be erased", async () => {
  await expect(changeRole(admin, idOf(admin), "moderator")).rejects.toMatchObject({ code: "last_admin" });
  await expect(deactivate(admin, idOf(admin))).rejects.toMatchObject({ code: "own_deactivation" });
  await expect(transact(server.db, (tx) => eraseMember(tx, server.ctx, idOf(admin)))).rejects.toMatchObject({
    code: "last_admin",
  });
  expect(await rolesOf(admin)).toEqual(["admin", "manager", "manager"]);
});

test("each role reads the history that goes with it, and nothing new once it is taken away", async () => {
  const earlier = await createPrivatePost(baker, concern);
  await (await loadProfileNote(admin, idOf(baker))).save("Has a van");
  const heard = [];
  await expect.poll(() => tutor.live.status).toBe("connected");
  tutor.live.on(roleTopic, ({ role }) => heard.push(role));

  await changeRole(admin, idOf(tutor), "moderator");
  expect(await rolesOf(tutor)).toEqual(["moderator", undefined, "holder"]);
  expect((await loadPrivatePost(tutor, earlier.id)).body.content).toEqual(concern);
  await expect(tutor.api.admin.members.query({})).rejects.toMatchObject({ code: "forbidden" });

  await changeRole(admin, idOf(tutor), "admin");
  await changeRole(admin, idOf(tutor), "admin");
  expect(await rolesOf(tutor)).toEqual(["admin", "manager", "manager"]);
  expect((await loadProfileNote(tutor, idOf(baker))).opened.content.text).toBe("Has a van");
  expect((await admin.api.admin.attention.query()).soleAdmin).toBe(false);

  await changeRole(admin, idOf(tutor), "member");
  expect(await rolesOf(tutor)).toEqual(["member", undefined, undefined]);
  const { id, authorId } = await createPrivatePost(baker, concern);
  await expect(loadPrivatePost(tutor, id)).rejects.toMatchObject({ code: "not_found" });
  const { body } = await server.db.privatePost.findUnique({ where: { id } });
  expect((await tutor.sealing.open(privatePostBody, { id, facts: { authorId } }, toBase64(body))).ok).toBe(false);

  await expect.poll(() => heard).toEqual(["moderator", "admin", "member"]);
  expect(await server.db.auditEntry.count({ where: { action: "member.role_changed" } })).toBe(3);
});

test("a role is refused unless the keyring changes give exactly its places, to that member alone", async () => {
  const add = (subject, role, ...members) => ({
    subject,
    edits: [{ type: "add", holders: members.map((member) => ({ party: person(idOf(member)), role })) }],
  });
  const send = (role, changes) => admin.api.admin.changeRole.mutate({ memberId: idOf(baker), role, changes });
  const attempt = (role, ...plans) => admin.keyrings.changeAll(plans, (changes) => send(role, changes));
  const untouched = { subject: ADMINS, edits: [] };
  const mismatch = { code: "staff_keys_mismatch" };

  await expect(send("admin", [null, null])).rejects.toMatchObject({ code: "keyring_moved" });
  await expect(
    attempt("moderator", add(ADMINS, "manager", baker), add(MODERATORS, "holder", baker)),
  ).rejects.toMatchObject(mismatch);
  await expect(attempt("admin", add(ADMINS, "manager", baker), add(MODERATORS, "holder", baker))).rejects.toMatchObject(
    mismatch,
  );
  await expect(attempt("moderator", untouched, add(MODERATORS, "holder", baker, tutor))).rejects.toMatchObject(
    mismatch,
  );
  for (const member of [baker, tutor]) expect(await rolesOf(member)).toEqual(["member", undefined, undefined]);
});

test("of two admins who deactivate each other at once, one stays", async () => {
  await changeRole(admin, idOf(tutor), "admin");
  const outcomes = await atOnce(
    () => deactivate(admin, idOf(tutor)),
    () => deactivate(tutor, idOf(admin)),
  );
  expect(outcomes.toSorted()).toEqual(["forbidden", "fulfilled"]);
  expect(await activeAdmins()).toHaveLength(1);

  const [winner, loser] = outcomes[0] === "fulfilled" ? [admin, tutor] : [tutor, admin];
  const place = () =>
    server.db.keyringHolder.findFirst({ where: { party: person(idOf(loser)), keyring: { liveSubject: ADMINS } } });
  expect((await place()).waiting).toBe(true);
  await reactivate(winner, idOf(loser));
  expect((await place()).waiting).toBe(false);
  [admin, tutor] = [winner, await server.signIn(loser.member.name)];
  expect((await loadProfileNote(tutor, idOf(baker))).opened.content.text).toBe("Has a van");
});

test.each([
  ["demote each other", () => [tutor, admin], "forbidden"],
  ["both step down", () => [admin, tutor], "last_admin"],
])("of two admins who %s at once, one stays", async (_, targets, refusal) => {
  const [first, second] = targets();
  const outcomes = await atOnce(
    () => changeRole(admin, idOf(first), "member"),
    () => changeRole(tutor, idOf(second), "member"),
  );
  expect(outcomes.toSorted()).toEqual([refusal, "fulfilled"].toSorted());
  const [remaining, ...others] = await activeAdmins();
  expect(others).toEqual([]);
  if (remaining.id !== idOf(admin)) [admin, tutor] = [tutor, admin];
  expect(await rolesOf(admin)).toEqual(["admin", "manager", "manager"]);
  await changeRole(admin, idOf(tutor), "admin");
});

test("an admin cannot step down while the other has lost the admins' keys", async () => {
  const { url } = await admin.api.admin.resetLink.mutate({ memberId: idOf(tutor) });
  const { session } = await resetWithNothing(server.connect(), { token: tokenIn(url), password: testPassword });
  session.close();
  await expect(changeRole(admin, idOf(admin), "member")).rejects.toMatchObject({ code: "successor_without_keys" });
  expect((await admin.api.admin.health.query()).grantsAwaited.reset).toBe(2);
});
