import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { languages } from "@/messages/languages";
import { auditActions } from "@/protocol/audit/actions";
import { defaultCommunitySettings } from "@/protocol/community-settings";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { ADMINS, person, team } from "@/protocol/party";
import { expectPlainWords, renderEntry, sentenceOf } from "@/testing/audit";

const [admin, baker, tutor, gone, cafe, till, record] = Array.from({ length: 7 }, () => randomUUID());
const names = {
  [admin]: { kind: "member", name: "Admin", status: "active" },
  [baker]: { kind: "member", name: "Baker", status: "active" },
  [tutor]: { kind: "member", name: "Tutor", status: "deactivated" },
  [cafe]: { kind: "organisation", name: "Café", organisationId: cafe, accountName: null },
  [till]: { kind: "organisation", name: "Café", organisationId: cafe, accountName: "Till" },
};

const by = (actorId, subjectId = null, details = {}) => ({
  actorId,
  subjectId,
  details: JSON.stringify(details),
  transfer: null,
});
const own = (details) => by(baker, baker, details);
const ledger = (actorId, fromAccountId, toAccountId, type, details) => ({
  ...by(actorId, record, details),
  transfer: { id: record, fromAccountId, toAccountId, amountMinutes: 300, type },
});
const setting = (setting, before, after) => by(admin, null, { setting, before, after });
const seat = (actorId, before, after) => by(actorId, tutor, { organisationId: cafe, before, after });
const smtp = { host: "smtp.example.org", port: 1025, security: "startTls" };
const limits = (floorMinutes, ceilingMinutes) => ({ floorMinutes, ceilingMinutes });
const community = COMMUNITY_ACCOUNT_ID;

/** Each form in which an action is stored, with how it reads. */
// prettier-ignore
const cases = [
  ["auth.signed_up", own({ by: "approval", keyringId: record, custody: "private" }), "Baker asked to join."],
  ["auth.signed_in", own(), "Baker signed in."],
  ["auth.signed_in", by(gone, gone), "A former member signed in."],
  ["auth.sign_in_failed", by(null, baker, { check: "sign-in", reason: "wrong_password" }), "Someone tried to sign in as Baker, with a wrong password."],
  ["auth.sign_in_failed", by(null, baker, { check: "old-password", reason: "unfinished" }), "Someone tried to open the earlier keys of Baker, but gave a wrong password or did not finish."],
  ["auth.sign_in_failed", by(null, null, { check: "sign-in", reason: "unfinished" }), "Someone tried to sign in with an email address that has no active account."],
  ["auth.signed_out", own(), "Baker signed out."],
  ["auth.session_ended", own({ count: 2 }), "Baker signed out 2 of their devices."],
  ["auth.password_changed", own({ sessionsEnded: 1 }), "Baker changed their password. One other device was signed out."],
  ["auth.email_changed", own(), "Baker changed their email address."],
  ["auth.recovered", own({ by: "recoveryKey" }), "Baker set a new password with their recovery key."],
  ["auth.recovery_failed", by(null, baker), "Someone tried a wrong recovery key for Baker."],
  ["auth.recovery_key_changed", own(), "Baker made a new recovery key."],
  ["auth.reset_requested", by(null), "Someone asked for a reset link for an email address that has no active account."],
  ["auth.reset_link_issued", by(null, baker), "Whoever runs the server made a reset link for Baker."],
  ["auth.reset", own({ by: "freshStart", keyringId: record }), "Baker set a new password with a reset link, and started with new keys."],
  ["auth.second_factor_enabled", own(), "Baker turned on two-step sign-in."],
  ["auth.second_factor_disabled", own(), "Baker turned off two-step sign-in."],
  ["auth.second_factor_disabled", by(null, baker), "Whoever runs the server turned off two-step sign-in for Baker."],
  ["auth.second_factor_failed", by(null, baker), "Someone gave a wrong two-step code for Baker."],
  ["auth.backup_code_used", own(), "Baker used one of their backup codes."],
  ["auth.backup_codes_changed", own(), "Baker made new backup codes."],
  ["access.refused", by(baker, null, { route: "/api/audit/export" }), "Baker tried something that they are not allowed to do on the admin pages, and was refused."],
  ["access.refused", by(baker, null, { route: "groups.change" }), "Baker tried something that they are not allowed to do in a chat, and was refused."],
  ["keyring.changed", by(admin, null, { subject: ADMINS, changes: "suspend, suspend, rotate" }), "Admin updated the keys of the admins: someone’s access was paused and they were renewed."],
  ["keyring.changed", by(null, null, { subject: "withheld", changes: "create" }), "Someone made new keys for a chat or another private item."],
  ["keyring.rotated", own({ keyringId: record, newAccountKey: true }), "Baker replaced their keys."],
  ["keyring.replaced", by(admin, cafe, { holders: [{ party: person(baker), role: "manager" }] }), "Admin put Baker in charge of Café, with new keys."],
  ["keyring.history_shared", by(null, null, { party: team(cafe) }), "Someone gave earlier history back to Café, whose keys had changed."],
  ["custody.changed", own({ after: "assisted" }), "Baker gave the community a spare key."],
  ["custody.released", by(null, baker), "The server handed the spare key of Baker to whoever opened their reset link."],
  ["vault.restored", own({ vaultId: record }), "Baker brought back their earlier keys."],
  ["sealed.open_failed", by(baker, null, { count: 2, kinds: "message, reaction" }), "Baker could not open 2 encrypted items, which failed their check (Chat messages and Reactions)."],
  ["member.invited", by(admin, baker, { mailed: true }), "Admin invited Baker by mail."],
  ["member.approved", by(admin, gone), "Admin let a former member in."],
  ["member.rejected", by(admin, gone, { from: "awaitingApproval" }), "Admin rejected someone who had asked to join. Their details were erased."],
  ["member.role_changed", by(admin, baker, { before: "member", after: "moderator" }), "Admin changed the role of Baker from “Member” to “Moderator”."],
  ["member.deactivated", by(admin, tutor, { sessionsEnded: 0 }), "Admin deactivated Tutor."],
  ["member.reactivated", by(admin, tutor), "Admin reactivated Tutor."],
  ["member.deleted", by(gone, gone), "A member deleted their own account."],
  ["member.deleted", by(admin, gone, { from: "invited" }), "Admin withdrew an invitation. The invited person’s details were erased."],
  ["member.updated", own({ changed: "name" }), "Baker changed their name."],
  ["member.updated", own({ changed: "contact", showEmail: true, showPhone: true, showAddress: false }), "Baker saved their contact details, and shows other members their email address and phone number."],
  ["organisation.created", by(baker, cafe), "Baker founded the organisation Café."],
  ["organisation.updated", by(baker, cafe), "Baker changed the name or introduction of Café."],
  ["organisation.closed", by(baker, cafe), "Baker closed the organisation Café."],
  ["organisation.roster_changed", seat(baker, null, "member"), "Baker added Tutor to Café as “Member”."],
  ["organisation.roster_changed", seat(baker, "member", "treasurer"), "Baker changed the role of Tutor in Café from “Member” to “Treasurer”."],
  ["organisation.roster_changed", seat(baker, "treasurer", null), "Baker removed Tutor (“Treasurer”) from Café."],
  ["organisation.roster_changed", seat(tutor, "member", null), "Tutor left Café."],
  ["group.created", by(baker, record, { added: 3, removed: 0 }), "Baker started a group of 3 members."],
  ["group.roster_changed", by(baker, record, { added: 0, removed: 1 }), "Baker made a change to a group. One member left or was removed."],
  ["post.moderated", by(admin, baker, { postId: record, change: "deleted" }), "Admin deleted a post by Baker from the board."],
  ["post.moderated", by(admin, baker, { postId: record, change: "resolved" }), "Admin marked a private post by Baker as resolved."],
  ["file.sharing_changed", by(baker, null, { added: ["withheld", "withheld"], removed: ["withheld"] }), "Baker shared a file with 2 members, and stopped sharing it with one other."],
  ["file.sharing_changed", by(baker, null, { added: [], removed: ["withheld"] }), "Baker stopped sharing a file with one member."],
  ["file.sharing_changed", by(baker, record, { added: [], removed: [person(baker)] }), "Baker gave up a file that was shared with them."],
  ["payment.made", ledger(admin, community, baker, "issue"), "Admin issued 5:00 to Baker."],
  ["payment.made", ledger(admin, baker, community, "withdrawal"), "Admin withdrew 5:00 from Baker."],
  ["payment.made", ledger(baker, baker, tutor, "work"), "Baker paid 5:00 to Tutor."],
  ["payment.made", ledger(baker, baker, community, "donation"), "Baker donated 5:00 to the community."],
  ["payment.made", ledger(baker, till, tutor, "refund"), "Baker refunded 5:00 to Tutor on behalf of Café · Till."],
  ["payment.reversed", ledger(admin, baker, tutor, "work", { reason: "duplicate", reversalId: record }), "Admin reversed the payment of 5:00 from Baker to Tutor, giving the reason “Made twice”."],
  ["payment.reversed", ledger(admin, community, baker, "issue", { reason: "mistake" }), "Admin reversed the 5:00 issued to Baker, giving the reason “Made by mistake”."],
  ["payment.requested", ledger(baker, tutor, cafe, "work"), "Baker asked Tutor for 5:00 on behalf of Café."],
  ["payment.request_closed", ledger(tutor, tutor, baker, "work", { status: "declined" }), "Tutor declined a request from Baker for 5:00."],
  ["payment.request_closed", ledger(baker, tutor, baker, "work", { status: "cancelled" }), "Baker cancelled a request to Tutor for 5:00."],
  ["account.opened", by(baker, till, { organisationId: cafe }), "Baker opened the account Café · Till."],
  ["account.updated", by(baker, till, { organisationId: cafe }), "Baker renamed the account that is now called Café · Till."],
  ["account.limits_changed", by(admin, baker, { before: limits(null, 600), after: limits(-90, 600) }), "Admin set the balance limits of Baker. The lowest balance went from the community’s default to −1:30."],
  ["account.closed", by(baker, till, { organisationId: cafe }), "Baker closed the account Café · Till."],
  ["personal_data.viewed", by(admin, baker, { fields: ["email", "address"] }), "Admin looked at the contact details of Baker (email address and address)."],
  ["personal_data.viewed", by(admin, baker, { field: "note" }), "Admin looked at the profile note of Baker."],
  ["personal_data.viewed", by(admin, baker, { field: "remark" }), "Admin looked at a private note about Baker."],
  ["personal_data.viewed", by(admin, null, { fields: ["networkAddress"], entry: 12 }), "Admin looked at the network address in entry 12."],
  ["export.audit", by(admin, null, { format: "csv", filter: {} }), "Admin exported the audit log."],
  ["export.audit", by(admin, null, { format: "json", filter: { memberId: baker, action: "auth.reset", from: "2026-03-01T00:00:00.000Z" } }), "Admin exported the audit log, only about Baker, only “Password reset”, from Mar 1, 2026, 12:00 AM."],
  ["export.ledger", by(admin), "Admin exported everyone’s payments, without their descriptions."],
  ["export.own_data", own({ withFiles: false }), "Baker asked to download their own data, without their files."],
  ["import.members", by(null, null, { added: 4, balanceOnly: 1, skipped: 2, notSignedUp: 0, invited: 4, mailed: 0, totalMinutes: 90 }), "Whoever runs the server imported 4 members and the balance of one more. The opening balances come to 1:30. 4 people were invited. 2 rows were skipped."],
  ["import.payments", by(admin, null, { added: 2, skipped: 0, totalMinutes: 150, history: "included" }), "Admin imported 2 past payments, of 2:30 in all. The balances stayed as they were."],
  ["import.payments", by(admin, null, { added: 0, skipped: 1, totalMinutes: 0 }), "Admin imported 0 past payments, of 0:00 in all. One row was skipped."],
  ["community.created", by(admin), "Admin set up the community."],
  ["settings.changed", setting("floorMinutes", -600, -300), "Admin changed “Lowest balance” from “−10:00” to “−5:00”."],
  ["settings.changed", setting("rotationAgeDays", 365, 0), "Admin changed “Renew keys after” from “365 days” to “never”."],
  ["settings.changed", setting("name", "none", "<b>{Bank}"), "Admin changed “Community name” from “none” to “&lt;b&gt;{Bank}”."],
  ["settings.changed", setting("encryptionByKind.message", "required", "off"), "Admin changed “Encryption: Chat messages” from “Required” to “Off”."],
  ["mail.settings_changed", by(admin, null, { before: null, after: smtp, changed: ["sender", "password"] }), "Admin turned mail on, through smtp.example.org (port 1025, STARTTLS). They set a new sender and password."],
  ["mail.settings_changed", by(admin, null, { before: smtp, after: null, dropped: 2 }), "Admin turned mail off. It went through smtp.example.org (port 1025, STARTTLS). 2 waiting mails were dropped."],
  ["mail.tested", by(admin, null, smtp), "Admin asked for a test mail through smtp.example.org (port 1025, STARTTLS)."],
  ["master_key.unlocked", by(null), "Whoever runs the server unlocked the members’ personal details."],
  ["master_key.rotated", by(null, null, { version: 2 }), "Whoever runs the server renewed the master key, which is now at version 2."],
  ["master_key.passphrase_changed", by(null, null, { protected: false }), "Whoever runs the server took the passphrase off the master key."],
  ["personal_data.encrypted", by(null, null, { fields: ["Member.phone", "MailServer.sender", "MailServer.password"] }), "Whoever runs the server began to encrypt the stored phone numbers and mail settings."],
  ["personal_data.decrypted", by(null, null, { fields: ["Session.address"] }), "Whoever runs the server began to take the encryption off the stored network addresses of devices."],
  ["backup.made", by(null, null, { withSecrets: true }), "Whoever runs the server made a backup, with the server’s secrets."],
  ["backup.restored", by(null, null, { createdAt: "2026-03-01T09:30:00.000Z" }), "Whoever runs the server restored the backup of Mar 1, 2026, 9:30 AM."],
  ["audit.pruned", by(null, null, { count: 40, through: 52 }), "The server removed 40 old entries from this log, up to and including entry 52."],
].map(([action, entry, reads]) => ({ entry: { action, ...entry }, reads }));

test("every action has a case here", () => {
  expect(auditActions.filter((action) => cases.every(({ entry }) => entry.action !== action))).toEqual([]);
});

test("each stored form reads as it should", () => {
  for (const { entry, reads } of cases) expect.soft(sentenceOf(entry, names)).toBe(reads);
});

test.each(languages.filter((language) => language !== "en"))("each has a sentence of its own in %s", (language) => {
  for (const { entry, reads } of cases) {
    const sentence = sentenceOf(entry, names, language);
    expectPlainWords(sentence);
    expect(sentence).not.toBe(reads);
    const facts = (text) => new Set(text.match(/\b(Baker|Tutor|Café|[1-5]:[03]0)(?!\w)/g));
    expect(facts(sentence)).toEqual(facts(reads));
  }
});

test("every setting has words", () => {
  const { encryptionByKind: _, ...settings } = defaultCommunitySettings;
  for (const [name, value] of Object.entries(settings)) {
    expectPlainWords(sentenceOf({ action: "settings.changed", ...setting(name, value, value) }, names));
  }
});

test("names and records link to pages that an admin can open", () => {
  const linksIn = (action, entry) =>
    Array.from(renderEntry({ action, ...entry }, names).matchAll(/href="(.*?)"/g), ([, href]) => href);
  expect(linksIn("payment.made", ledger(baker, till, tutor, "work"))).toEqual([
    `/members/${baker}`,
    "/admin?view=deactivated",
    `/organisations/${cafe}`,
    `/payments/${record}`,
  ]);
  expect(linksIn("settings.changed", setting("encryptionEnabled", true, false))).toContain("/admin/encryption");
  expect(linksIn("group.created", by(gone, record, { added: 2 }))).toEqual([]);
});

test("a damaged or unknown entry says so, and shows nothing raw", () => {
  expect(sentenceOf({ action: "member.role_changed", ...own(), details: '{"bef' }, names)).toBe(
    "The details of this entry (“Role changed”) cannot be read. Ask whoever runs the server to run quiet-hours verify.",
  );
  expect(sentenceOf({ action: "later.release", ...own() }, names)).toMatch(/^Baker did something that this version/);
});
