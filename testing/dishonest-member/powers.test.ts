/** Someone tries to use a power after it was taken away. docs/security.md lists each test. */
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { changeRole, deactivate } from "@/client/admin/members";
import { inspectResetLink, resetWithNothing } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { requestPayment } from "@/client/ledger/requests";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import { deleteAccount } from "@/client/own-data/delete-account";
import { team } from "@/protocol/party";
import { lockStanding } from "@/server/core/access/standing";
import { transact } from "@/server/platform/db/client";
import { readMigrations } from "@/server/platform/db/migrations";
import { callOf, resetTokenFor } from "../accounts";
import { upload } from "../import-files";
import { partyOf, refusal } from "../ledger";
import { untilWaitingForLocks } from "../locks";
import { testPassword } from "../members";
import { startTestServer } from "../server";
import { callTo, stall } from "../stalled";

let server, admin, baker;
let joined = 0;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
});
afterEach(() => vi.restoreAllMocks());
afterAll(() => server.close());

async function join(role = "member") {
  const session = await server.join(`Neighbour ${++joined}`);
  if (role !== "member") await changeRole(admin, session.member.id, role);
  await session.keyrings.upkeep();
  return session;
}

/** Resolves once the server has seen who is calling, and waits for the body. */
async function beginCall(as, procedure, input) {
  const counted = vi.spyOn(server.services.rateLimiter, "consumeInSteps");
  as.close();
  const call = stall(as, callTo(procedure, JSON.stringify(input)));
  await expect.poll(() => counted.mock.calls).toContainEqual(["general", as.member.id, 1]);
  counted.mockRestore();
  return call;
}

/** Lets a call get as far as its transaction, and only then makes the change. */
async function outcomeAcross({ member }, call, change) {
  await server.quieten();
  const { outcome } = await transact(server.db, async (tx) => {
    await lockStanding(tx, member.id);
    const outcome = refusal(call());
    await untilWaitingForLocks(server, 1);
    await change(tx, { id: member.id });
    return { outcome };
  });
  return outcome;
}

const contact = { phone: "020 7946 0123", address: "", showEmail: false, showPhone: true, showAddress: false };

test("a body sent after its sender lost their office", async () => {
  const rogue = await join("admin");
  const askForLink = () => beginCall(rogue, "admin.resetLink", { memberId: admin.member.id });
  const [first, second, reading] = [await askForLink(), await askForLink(), await beginCall(rogue, "audit.list", {})];
  await changeRole(admin, rogue.member.id, "member");
  expect([await first.finish(), await reading.finish()]).toEqual(["forbidden", "forbidden"]);
  await deactivate(admin, rogue.member.id);
  expect(await second.finish()).toBe("signed_out");
  expect(await server.db.resetLink.count({ where: { memberId: admin.member.id } })).toBe(0);
});

test("a write sent after its sender's account was deleted", async () => {
  const leaver = await join();
  const late = await beginCall(leaver, "profiles.saveContact", contact);
  await deleteAccount(leaver, { password: testPassword });
  expect(await late.finish()).toBe("signed_out");
  const row = await server.db.member.findUniqueOrThrow({ where: { id: leaver.member.id }, include: { profile: true } });
  expect(row).toMatchObject({ status: "deleted", phone: null, profile: null });
});

test("a power lost between the request and its transaction", async () => {
  const demote = (tx, where) => tx.member.updateMany({ where, data: { role: "member" } });
  const [rogue, moderator, leaver, treasurer] = [
    await join("admin"),
    await join("moderator"),
    await join(),
    await join(),
  ];
  const askForLink = () => rogue.api.admin.resetLink.mutate({ memberId: baker.member.id });
  expect(await outcomeAcross(rogue, askForLink, demote)).toBe("forbidden");

  // Any member may call this one, and a moderator gets more from it.
  const post = { id: crypto.randomUUID(), type: "offer", category: "food", title: "Bread", content: "", endsOn: null };
  await baker.api.board.create.mutate(post);
  expect(await outcomeAcross(moderator, () => moderator.api.board.delete.mutate(post), demote)).toBe("forbidden");

  const erase = (tx, where) => tx.member.updateMany({ where, data: { status: "deleted" } });
  expect(await outcomeAcross(leaver, () => leaver.api.profiles.saveContact.mutate(contact), erase)).toBe("signed_out");

  const organisationId = await createOrganisation(baker, { name: "Bakery" });
  await setRole(baker, organisationId, treasurer.member.id, "treasurer");
  const id = await requestPayment(baker, { payer: team(organisationId), amountMinutes: 5, text: "Flour" });
  const decline = () => treasurer.api.requests.close.mutate({ id, actingFor: team(organisationId) });
  const unseat = (tx) =>
    tx.keyringHolder.deleteMany({ where: { party: partyOf(treasurer), keyring: { subject: team(organisationId) } } });
  expect(await outcomeAcross(treasurer, decline, unseat)).toBe("forbidden");
});

test("a link made in the very moment of a deactivation", async () => {
  const rogue = await join("admin");
  await server.quieten();
  const { link, deactivation } = await transact(server.db, async (tx) => {
    // Stops the rogue's transaction after its check, and before its link is stored.
    await tx.$executeRaw`SELECT FROM "Credential" WHERE "memberId" = ${baker.member.id}::uuid FOR UPDATE`;
    const link = rogue.api.admin.resetLink.mutate({ memberId: baker.member.id });
    await untilWaitingForLocks(server, 1);
    const deactivation = admin.api.admin.deactivate.mutate({ memberId: rogue.member.id });
    await untilWaitingForLocks(server, 2);
    return { link, deactivation };
  });
  await deactivation;
  expect(await refusal(inspectResetLink(server.connect(), tokenIn((await link).url)))).toBe("link_invalid");
});

test("links kept by an admin who is demoted, deactivated or deleted", async () => {
  const { auth } = server.connect().api;
  async function linksFrom({ api }) {
    const reset = await api.admin.resetLink.mutate({ memberId: baker.member.id });
    const invited = await api.admin.invite.mutate({ name: "Potter" });
    const imported = await api.import.members.mutate({ file: upload(`Name,Balance\nWeaver ${++joined},0`) });
    const invitations = [invited, imported.links[0]].map(({ url }) => ({ token: tokenIn(url) }));
    return () =>
      Promise.all([
        refusal(auth.describeResetLink.mutate({ token: tokenIn(reset.url) })),
        ...invitations.map((link) => refusal(auth.describeInvitation.mutate(link))),
      ]);
  }
  const others = await linksFrom(admin);
  const operators = await resetTokenFor(server, baker);

  for (const unseat of [
    (rogue) => changeRole(admin, rogue.member.id, "moderator"),
    (rogue) => deactivate(admin, rogue.member.id),
    (rogue) => deleteAccount(rogue, { password: testPassword }),
  ]) {
    const rogue = await join("admin");
    const tryLinks = await linksFrom(rogue);
    expect(await tryLinks()).toEqual(["accepted", "accepted", "accepted"]);
    await unseat(rogue);
    expect(await tryLinks()).toEqual(["link_invalid", "link_invalid", "link_invalid"]);
  }
  expect(await others()).toEqual(["accepted", "accepted", "accepted"]);
  expect(await refusal(auth.describeResetLink.mutate({ token: operators }))).toBe("accepted");
});

test("links that were out before the upgrade", async () => {
  const rogue = await join("admin");
  const { url } = await rogue.api.admin.resetLink.mutate({ memberId: baker.member.id });
  const invited = await rogue.api.admin.invite.mutate({ name: "Potter" });
  const [imported] = (await rogue.api.import.members.mutate({ file: upload("Name,Balance\nGlazier,0") })).links;
  const { sql } = (await readMigrations()).find(({ name }) => name === "0008_standing");
  const undo = `DROP FUNCTION hold_standing;
    ALTER TABLE "Invitation" DROP COLUMN "issuerId"; ALTER TABLE "ResetLink" DROP COLUMN "issuerId";`;
  await server.services.pool.query(undo + sql);

  await changeRole(admin, rogue.member.id, "member");
  const { auth } = server.connect().api;
  expect(await refusal(auth.describeResetLink.mutate({ token: tokenIn(url) }))).toBe("link_invalid");
  for (const link of [invited, imported]) {
    expect(await refusal(auth.describeInvitation.mutate({ token: tokenIn(link.url) }))).toBe("link_invalid");
  }
});

test("a reset begun before the link's maker was demoted", async () => {
  const rogue = await join("admin");
  const { url } = await rogue.api.admin.resetLink.mutate({ memberId: baker.member.id });
  const device = server.connect((send) => async (target, init) => {
    if (callOf(target) === "auth.finishFreshStart") await changeRole(admin, rogue.member.id, "member");
    return send(target, init);
  });
  const takeOver = resetWithNothing(device, { token: tokenIn(url), password: "the rogue's password" });
  expect(await refusal(takeOver)).toBe("link_invalid");
  expect((await server.signIn("Baker")).member.id).toBe(baker.member.id);
});
