import { afterAll, beforeAll, expect, test } from "vitest";
import { tokenIn } from "@/client/auth/sign-up";
import { limits } from "@/protocol/limits";
import { keyFilePath, stretchPassphrase, writeKeyFile } from "@/server/platform/at-rest/key-file";
import { startDns } from "@/testing/dns";
import { startMailbox } from "@/testing/mailbox";
import { startTestServer } from "@/testing/server";

let server, admin, dns, mailbox;

beforeAll(async () => {
  [dns, mailbox] = await Promise.all([startDns(), startMailbox()]);
  server = await startTestServer({ DNS_SERVERS: dns.address });
  admin = await server.admin();
  await admin.api.community.change.mutate({ signUp: "invitation" });
});
afterAll(() => Promise.all([server.close(), dns.close(), mailbox.close()]));

const find = async (query, view?) => (await admin.api.admin.members.query({ query, view })).members;
const invite = (name, email?) => admin.api.admin.invite.mutate({ name, email });
const accept = (name, { url }) => server.join(name, { invitation: tokenIn(url) });
const audited = (action, subjectId) => server.db.auditEntry.findMany({ where: { action, subjectId } });
const attention = () => admin.api.admin.attention.query();

test("an invited neighbour joins by the newest link, once", async () => {
  expect(await attention()).toMatchObject({ soleAdmin: false, firstSteps: { invite: false, chat: false, pay: false } });
  const first = await invite("Baker");
  const { memberId } = first;
  expect(first.mailed).toBe(false);
  expect(await find("", "invited")).toMatchObject([{ id: memberId, keys: null, invitedUntil: first.expiresAt }]);
  expect(await attention()).toMatchObject({ soleAdmin: false, firstSteps: { invite: true } });

  const second = await admin.api.admin.inviteAgain.mutate({ memberId, byMail: true });
  await expect(accept("Baker", first)).rejects.toMatchObject({ code: "link_invalid" });
  expect((await accept("Baker", second)).member).toMatchObject({ id: memberId, status: "active" });
  await expect(admin.api.admin.inviteAgain.mutate({ memberId, byMail: false })).rejects.toMatchObject({
    code: "member_status_changed",
  });
  await expect(admin.api.admin.withdrawInvitation.mutate({ memberId })).rejects.toMatchObject({
    code: "member_status_changed",
  });
  expect(await audited("member.invited", memberId)).toHaveLength(2);
  expect((await attention()).soleAdmin).toBe(true);
});

test("a taken or malformed address invites nobody", async () => {
  await expect(invite("Twin", " BAKER@example.test")).rejects.toMatchObject({ code: "email_taken" });
  await expect(invite("Twin", "no address")).rejects.toMatchObject({ code: "invalid_input" });
  expect(await find("Twin")).toEqual([]);
});

test("withdrawing an invitation voids the link and frees the address", async () => {
  const invitation = await invite("Potter", "potter@example.test");
  await admin.api.admin.withdrawInvitation.mutate({ memberId: invitation.memberId });
  await expect(accept("Potter", invitation)).rejects.toMatchObject({ code: "link_invalid" });
  expect(await find("Potter")).toEqual([]);
  expect(await server.db.member.findUnique({ where: { id: invitation.memberId } })).toMatchObject({
    name: "",
    email: null,
  });
  await invite("Potter", "potter@example.test");
});

test("someone deactivated before signing up comes back as invited, and needs a new link", async () => {
  const invitation = await invite("Weaver");
  const { memberId } = invitation;
  await admin.api.admin.deactivate.mutate({ memberId });
  await admin.api.admin.reactivate.mutate({ memberId });
  expect(await find("Weaver")).toMatchObject([{ status: "invited", invitedUntil: null }]);
  await expect(accept("Weaver", invitation)).rejects.toMatchObject({ code: "link_invalid" });
});

test("with a mail server, the link in the mail is the one that works", async () => {
  await admin.api.mail.save.mutate(mailbox.settings);
  await expect(invite("Tutor", "tutor@nowhere.test")).rejects.toMatchObject({ code: "email_domain_refused" });
  const invitation = await invite("Tutor", "tutor@example.test");
  expect(invitation.mailed).toBe(true);
  await expect.poll(() => mailbox.received, { timeout: 20_000 }).toHaveLength(1);
  expect(mailbox.received[0].subject).toBe("You are invited to Test Community");
  expect(mailbox.received[0].body).toContain(invitation.url);
});

test("search takes words of a name without accents, or a whole address, and no wildcards", async () => {
  await invite("Éclair Maker");
  const names = async (query) => (await find(query)).map(({ name }) => name);
  expect(await names("maker ECL")).toEqual(["Éclair Maker"]);
  expect(await names(" Baker@Example.test ")).toEqual(["Baker"]);
  expect(await names("%")).toEqual([]);
});

test("10,000 members come a page at a time, and namesakes are neither skipped nor repeated", async () => {
  await server.db.$executeRaw`
    INSERT INTO "Member" (id, name, "searchName", status)
    SELECT gen_random_uuid(), 'Neighbour ' || n % 80, 'neighbour ' || n % 80, 'invited' FROM generate_series(1, 10000) n`;
  const first = await admin.api.admin.members.query({ query: "neighbour" });
  expect([first.total, first.members.length]).toEqual([10_000, limits.pageSize]);

  const ids = [];
  let cursor;
  do {
    const page = await admin.api.admin.members.query({ query: "neighbour 79", cursor });
    ids.push(...page.members.map(({ id }) => id));
    cursor = page.nextCursor;
  } while (cursor);
  expect([ids.length, new Set(ids).size]).toEqual([125, 125]);
});

test("a reset link is audited, and dies with a deactivation", async () => {
  const [{ id: memberId }] = await find("Baker");
  const { url } = await admin.api.admin.resetLink.mutate({ memberId });
  expect(url).toContain("/reset#");
  expect(await audited("auth.reset_link_issued", memberId)).toMatchObject([{ actorId: admin.member.id }]);
  await admin.api.admin.deactivate.mutate({ memberId });
  await admin.api.admin.reactivate.mutate({ memberId });
  expect(await server.db.resetLink.count()).toBe(0);
});

test("contact details are not in the list; a look at them is audited, and they lock with the master key", async () => {
  const [baker] = await find("Baker");
  const reveal = () => admin.api.admin.revealContact.mutate({ memberId: baker.id });
  expect(JSON.stringify(baker)).not.toContain("example.test");
  expect(await reveal()).toEqual({ locked: false, value: { email: "baker@example.test", phone: null, address: null } });

  const { settings, masterKey } = server.services;
  await writeKeyFile(keyFilePath(settings), masterKey.keys(), await stretchPassphrase("a long passphrase"));
  await server.restart();
  expect(await find("Baker")).toEqual([baker]);
  expect(await reveal()).toEqual({ locked: true });
  expect(await audited("personal_data.viewed", baker.id)).toMatchObject([
    { actorId: admin.member.id, details: '{"fields":["email"]}' },
  ]);
  await expect(invite("Joiner", "joiner@example.test")).rejects.toMatchObject({ code: "server_locked" });
});
