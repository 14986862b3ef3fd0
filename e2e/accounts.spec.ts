import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { TOTP } from "otpauth";
import { testPassword } from "../testing/members";
import { button, field } from "./controls";
import { expect, test } from "./fixtures";
import { fillSignIn } from "./sign-in-form";
import { visit } from "./visit";

const newPassword = "a quite different password";
const inDialog = (page: Page, name: string) => button(page.getByRole("dialog"), name);

async function shownRecoveryKey(page: Page) {
  await expect(page.getByRole("heading", { name: "Your recovery key" })).toBeVisible();
  return page.locator("code").innerText();
}

test.describe("a new install", () => {
  test.use({ ownServer: {} });

  test("is set up once, and its admin signs out, forgets the password and recovers", async ({
    page,
    server,
    screenshot,
  }) => {
    await page.goto("/sign-up");
    await expect(page.getByText("has not been set up yet")).toBeVisible();
    const link = server.setUpLink;
    await page.goto(link);
    await field(page, "Community").fill("Elm Street");
    await field(page, "Name").fill("Admin");
    await field(page, "Email").fill("Admin@Example.test");
    await field(page, "Password").fill("too short");
    await button(page, "Create account").click();
    await expect(page.getByText("Use at least 10 characters")).toBeVisible();
    await screenshot(page, "set-up");
    await field(page, "Password").fill(testPassword);
    await button(page, "Create account").click();

    const recoveryKey = await shownRecoveryKey(page);
    await screenshot(page, "recovery-key");
    const download = page.waitForEvent("download");
    await button(page, "Download").click();
    expect(await readFile(await (await download).path(), "utf8")).toContain(recoveryKey);
    await button(page, "Remind me later").click();
    await page.waitForURL("/chat");

    await visit(page, "/settings/account");
    await expect(page.getByText("Admin@Example.test")).toBeVisible();
    await expect(page.getByText("Your recovery key is not saved yet")).toBeVisible();
    await screenshot(page, "account");
    await button(page, "Sign out").click();
    await page.waitForURL("/sign-in");

    await fillSignIn(page, "admin@example.test", newPassword);
    await expect(page.getByText("That email and password do not match")).toBeVisible();
    await screenshot(page, "sign-in");
    await page.getByRole("link", { name: "Forgot your password?" }).click();
    await field(page, "Recovery key").fill(recoveryKey.toLowerCase().replaceAll("-", " "));
    await field(page, "Email").fill(" admin@example.test ");
    await field(page, "New password").fill(newPassword);
    await screenshot(page, "recover");
    await button(page, "Set new password").click();
    await page.waitForURL("/chat");

    await page.goto(link);
    await expect(page.getByText("already been set up")).toBeVisible();
  });
});

test("a script that fails to load is named, and trying again works", async ({ page, context, server, screenshot }) => {
  await page.goto("/sign-up");
  await field(page, "Name").fill("Cyclist");
  await field(page, "Email").fill("cyclist@example.test");
  await field(page, "Password").fill(testPassword);
  await screenshot(page, "sign-up");
  await button(page, "Create account").click();
  await shownRecoveryKey(page);
  await button(page, "I have saved it").click();
  await page.waitForURL("/chat");

  await context.route("**/*.js", async (route) => {
    const response = await route.fetch();
    // The password worker's chunk is the one that holds the OPAQUE library.
    return (await response.text()).includes("argon2id-custom") ? route.abort() : route.fulfill({ response });
  });
  await page.goto(`${server.url}/sign-in?next=/settings/account`);
  await fillSignIn(page, "cyclist@example.test", testPassword);
  await expect(page.getByText("Part of this page did not load")).toBeVisible();
  await context.unrouteAll({ behavior: "wait" });
  await button(page, "Sign in").click();
  await expect(page.getByText("cyclist@example.test")).toBeVisible();
});

test("without browser storage and with a wrong clock a member signs in, and is asked again after a reload", async ({
  page,
  server,
}) => {
  (await server.join("Potter")).close();
  await page.clock.setSystemTime(new Date("2001-01-01"));
  await page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("Refused", "SecurityError");
    };
  });
  await page.goto("/settings/account");
  await fillSignIn(page, "potter@example.test", testPassword);
  await expect(page.getByText("potter@example.test")).toBeVisible();
  await page.reload();
  await expect(button(page, "Sign in")).toBeVisible();
});

test("taking back the spare key signs the other devices out", async ({ join, signIn, screenshot }) => {
  const phone = await join("Gardener");
  const { page } = await signIn(phone);
  await visit(phone.page, "/settings");

  await visit(page, "/settings/security");
  await button(page, "Let the community keep a spare key").click();
  await field(page, "Password").fill(testPassword);
  await inDialog(page, "Hand over a spare key").click();
  await expect(page.getByText("The community keeps a spare key for you.")).toBeVisible();
  await screenshot(page, "security");
  await button(page, "Take back the spare key").click();
  await field(page, "Password").fill(testPassword);
  await inDialog(page, "Take back the spare key").click();
  await shownRecoveryKey(page);
  await phone.page.waitForURL(/sign-in/);
  await button(page, "I have saved it").click();
  await expect(page.getByText("Only you hold your keys.")).toBeVisible();

  await page.reload();
  await expect(page.getByText("Only you hold your keys.")).toBeVisible();
  await fillSignIn(phone.page, phone.email, testPassword);
  await phone.page.waitForURL("/settings");
});

test("with two-step sign-in on, a backup code lets another device in", async ({ page: phone, join, screenshot }) => {
  const { page, email } = await join("Gardener");
  await visit(page, "/settings/security");
  await button(page, "Set up two-step sign-in").click();
  await field(page, "Password").fill(testPassword);
  await inDialog(page, "Continue").click();
  const secret = await field(page, "Set-up key").inputValue();
  const backupCode = await page.getByRole("list", { name: "Backup codes" }).getByRole("listitem").first().innerText();
  await field(page, "Code").fill(new TOTP({ secret }).generate());
  await screenshot(page, "second-factor");
  await button(page, "Turn on").click();
  await expect(page.getByText("You have 10 backup codes left")).toBeVisible();

  await phone.goto("/settings");
  await fillSignIn(phone, email, testPassword);
  await field(phone, "Code").fill(backupCode);
  await button(phone, "Sign in").click();
  await phone.waitForURL("/settings");
});

test("a member changes their password and signs another device out", async ({ join, signIn }) => {
  const phone = await join("Gardener");
  const { page } = await signIn(phone);
  await visit(page, "/settings/account");
  await button(page, "Change password").click();
  await field(page, "Current password").fill(testPassword);
  await field(page, "New password").fill(newPassword);
  await inDialog(page, "Change password").click();
  await expect(page.getByText("Your password has been changed")).toBeVisible();
  await button(page, "Sign out this device").click();
  await phone.page.waitForURL(/sign-in/);
});

test("a reset with nothing says first what is lost, and the old password later reopens the history", async ({
  page,
  server,
  screenshot,
}) => {
  const weaver = await server.join("Weaver");
  weaver.close();
  await page.goto("/reset");
  await expect(page.getByText("Ask an admin for a reset link")).toBeVisible();
  const admin = await server.admin();
  await page.goto((await admin.api.admin.resetLink.mutate({ memberId: weaver.member.id })).url);
  await expect(page.getByText("You will not be able to read your history")).toBeVisible();
  await field(page, "New password").fill(newPassword);
  await page.getByLabel("I understand what I will lose").check();
  await screenshot(page, "reset");
  await button(page, "Start afresh").click();
  await shownRecoveryKey(page);
  await button(page, "I have saved it").click();
  await page.waitForURL("/chat");

  await visit(page, "/settings/security");
  await button(page, "Use the old password").click();
  await field(page, "Old password").fill(testPassword);
  await screenshot(page, "reopen");
  await inDialog(page, "Open my history").click();
  await expect(page.getByText("Your earlier history is readable again")).toBeVisible();
});

test("an invitation's link opens the form with the invited member's details", async ({ page, server }) => {
  const admin = await server.admin();
  const { url } = await admin.api.admin.invite.mutate({ name: "Joiner", email: "joiner@example.test" });
  await page.goto(url);
  await expect(field(page, "Email")).toHaveValue("joiner@example.test");
  await field(page, "Password").fill(testPassword);
  await button(page, "Create account").click();
  await shownRecoveryKey(page);
  await page.reload();
  await expect(page.getByText("This link has expired or has been used")).toBeVisible();
});
