import { afterAll, beforeAll, expect, test } from "vitest";
import { foldForSearch } from "@/protocol/search-text";
import { claimEmail } from "@/server/core/auth/email";
import { createInvitation } from "@/server/core/auth/invitations";
import { issueSetUpLink } from "@/server/core/auth/set-up";
import { refusal } from "@/testing/accounts";
import { emailOf, testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { custodyOf } from "../vault/custody";
import { signUp, tokenIn } from "./sign-up";

let server: TestServer;
beforeAll(async () => void (server = await startTestServer({ RATE_LIMITS: "signUp=8/3600" })));
afterAll(() => server.close());

async function apply(name: string, more = {}) {
  const { session } = await signUp(server.connect(), { name, email: emailOf(name), password: testPassword, ...more });
  session.close();
  return session;
}

async function invite(name: string) {
  const id = crypto.randomUUID();
  const email = await claimEmail(server.db, server.ctx, id, emailOf(name));
  await server.db.member.create({ data: { id, name, searchName: foldForSearch(name), status: "invited", ...email } });
  const [{ url }] = await createInvitation(server.db, server.ctx, [id]);
  return { id, invitation: tokenIn(url) };
}

test("only the newest set-up link makes the first admin, and only once, even for two at the same moment", async () => {
  const setUp = (link) => ({ setUp: { token: tokenIn(link), communityName: "Elm Street" } });
  const [older, link] = [await issueSetUpLink(server.ctx), await issueSetUpLink(server.ctx)];
  await server.configure({ signUp: "open" });
  await expect(apply("Early")).rejects.toMatchObject(refusal("not_set_up"));
  await expect(apply("Early", setUp(older))).rejects.toMatchObject(refusal("link_invalid"));

  const [won, lost] = (await Promise.allSettled([apply("Admin", setUp(link)), apply("Rival", setUp(link))])).sort(
    (a, b) => a.status.localeCompare(b.status),
  );
  expect(won.value).toMatchObject({ member: { role: "admin", status: "active" }, community: { name: "Elm Street" } });
  expect(lost.reason).toMatchObject(refusal("link_invalid"));
  expect(await server.db.member.count()).toBe(1);
  expect(await server.db.keyring.count({ where: { kind: "team" } })).toBe(2);
  expect(await issueSetUpLink(server.ctx)).toBeNull();
});

test("an open community makes an ordinary member with an account, and refuses their email to anyone else", async () => {
  const { member } = await apply("Baker");
  expect(member).toMatchObject({ role: "member", status: "active" });
  expect(await server.db.account.count({ where: { memberId: member.id } })).toBe(1);
  await expect(apply("Other", { email: " BAKER@example.test " })).rejects.toMatchObject(refusal("email_taken"));
});

test("a password needs ten characters, not ten bytes, and a name and an email must be one", async () => {
  await expect(apply("Short", { password: "ééééééééé".normalize("NFD") })).rejects.toMatchObject(
    refusal("password_too_short"),
  );
  await expect(apply("Long", { password: "x".repeat(1025) })).rejects.toMatchObject(refusal("password_too_long"));
  const refused = await apply(" ", { email: "baker@example.test\nBcc: x" }).catch((error) => error);
  expect(Object.keys(refused.fields).sort()).toEqual(["email", "name"]);
});

test("by approval, the applicant has keys and a session but can see no member", async () => {
  await server.configure({ signUp: "approval" });
  const applicant = await apply("Applicant");
  expect(applicant.member.status).toBe("awaitingApproval");
  await expect(applicant.api.members.search.query({ query: "" })).rejects.toMatchObject(refusal("forbidden"));
});

test("an invitation claims the invited member's row, once, and nothing else does", async () => {
  const { id, invitation } = await invite("Tutor");
  await expect(apply("Tutor")).rejects.toMatchObject(refusal("email_taken"));
  await server.configure({ signUp: "invitation" });
  await expect(apply("Stranger")).rejects.toMatchObject(refusal("invitation_required"));

  const described = await server.connect().api.auth.describeInvitation.mutate({ token: invitation });
  expect(described).toEqual({ name: "Tutor", email: emailOf("Tutor") });
  expect((await apply("Maths Tutor", { invitation })).member).toMatchObject({
    id,
    name: "Maths Tutor",
    status: "active",
  });
  await expect(apply("Second", { invitation })).rejects.toMatchObject(refusal("link_invalid"));
});

test("an invitation that has expired or been replaced is refused", async () => {
  const { id, invitation } = await invite("Latecomer");
  const [{ url }] = await createInvitation(server.db, server.ctx, [id]);
  await expect(apply("Latecomer", { invitation })).rejects.toMatchObject(refusal("link_invalid"));
  await server.db.invitation.updateMany({ where: { memberId: id }, data: { expiresAt: new Date(0) } });
  await expect(apply("Latecomer", { invitation: tokenIn(url) })).rejects.toMatchObject(refusal("link_invalid"));
});

test("the custody policy can refuse a choice, but never makes it, and a refusal leaves nothing behind", async () => {
  await server.configure({ signUp: "open", custody: "privateOnly" });
  await expect(apply("Potter", { custody: "assisted" })).rejects.toMatchObject(refusal("assisted_custody_refused"));
  await server.configure({ custody: "assistedRequired" });
  await expect(apply("Potter")).rejects.toMatchObject(refusal("assisted_custody_required"));
  expect(await custodyOf(await apply("Potter", { custody: "assisted" }))).toBe("assisted");
  await server.configure({ custody: "choice" });
});

test("sign-ups from one address are limited, except by invitation", async () => {
  const guess = () => apply("Baker").catch((error) => error.code);
  await expect.poll(guess).toBe("rate_limited");
  const { id, invitation } = await invite("Neighbour");
  expect((await apply("Neighbour", { invitation })).member.id).toBe(id);
});
