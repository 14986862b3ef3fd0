/** Slips, second thoughts and lost answers on the screens that look after an account. */
import type { Locator, Page } from "@playwright/test";
import { emailOf, testPassword } from "../testing/members";
import { button, field, link, press } from "./controls";
import { expect, test } from "./fixtures";
import { fillSignIn } from "./sign-in-form";
import { fillSignUp } from "./sign-up-form";
import { visit } from "./visit";

const newPassword = "a quite different password";
const keyHeading = (page: Page) => page.getByRole("heading", { name: "Your recovery key" });

/** Resolves once the page has dealt with it, and is back on the entry that it pushed. */
async function pressBackInVain(page: Page) {
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener("popstate", ({ state }) => state.place === "over" && resolve(null));
        history.back();
      }),
  );
}

/** Holds the call that `start` leads to while `meanwhile` runs. */
async function whileHeld(page: Page, call: string, start: () => Promise<unknown>, meanwhile: () => Promise<unknown>) {
  let hold;
  const held = new Promise((resolve) => (hold = resolve));
  await page.route(`**/api/trpc/${call}`, (route) => hold(route), { times: 1 });
  await start();
  const route = await held;
  await meanwhile();
  await route.continue();
}

const loseAnswer = (page: Page, call: string) =>
  page.route(`**/api/trpc/${call}`, (route) => route.fetch().then(() => route.abort()), { times: 1 });

async function expectMarked(control: Locator, sentence: RegExp) {
  await expect(control).toHaveAttribute("aria-invalid", "true");
  await expect(control).toHaveAccessibleDescription(sentence);
}

test("a dialog that is at work cannot be left, and says how it ended", async ({ enrol, signIn, screenshot }) => {
  const { page } = await signIn(await enrol("Gardener"));
  const dialog = page.getByRole("dialog");

  async function submitAndTryToLeave(label: string, call: string, fields: object, submit = label) {
    await press(page, label);
    for (const [name, text] of Object.entries(fields)) await field(dialog, name).fill(text);
    await whileHeld(
      page,
      call,
      () => press(dialog, submit),
      async () => {
        for (const name of ["Cancel", "Close"]) await expect(button(dialog, name)).toBeDisabled();
        for (let count = 0; count < 3; count++) await page.keyboard.press("Escape");
        await pressBackInVain(page);
        await expect(button(dialog, submit)).toHaveAttribute("aria-busy", "true");
      },
    );
  }

  await visit(page, "/settings/security");
  for (const [label, call] of [
    ["Make a new recovery key", "auth.changeRecoveryKey"],
    ["Replace my keys", "vault.rekey"],
  ]) {
    await submitAndTryToLeave(label, call, { Password: testPassword });
    await expect(keyHeading(page)).toBeVisible();
    await page.keyboard.press("Escape");
    await pressBackInVain(page);
    await expect(page.getByText("This key cannot be shown again")).toBeVisible();
    await screenshot(page, "key-after-back");
    await press(page, "I have saved it");
    await expect(page.getByText("Saved", { exact: true })).toBeVisible();
  }

  await submitAndTryToLeave(
    "Set up two-step sign-in",
    "auth.beginSecondFactor",
    { Password: testPassword },
    "Continue",
  );
  const secret = await field(page, "Set-up key").inputValue();
  await expect(link(page, "Open it with this link")).toHaveAttribute("href", new RegExp(`^otpauth://totp/.*${secret}`));
  await page.setViewportSize({ width: 360, height: 740 });
  await link(page, "Open it with this link").scrollIntoViewIfNeeded();
  await screenshot(page, "two-step-link");

  await visit(page, "/settings/account");
  const passwords = { "Current password": testPassword, "New password": newPassword };
  await submitAndTryToLeave("Change password", "auth.changePassword", passwords);
  await expect(page.getByText("Your password has been changed")).toBeVisible();

  await visit(page, "/settings/data");
  await submitAndTryToLeave("Delete my account", "ownData.deleteAccount", { Password: newPassword }, "Delete for good");
  await expect(page.getByText("Your account has been deleted")).toBeVisible();
  await screenshot(page, "deleted");
});

test("a newcomer's slips are marked at their fields", async ({ page, screenshot }) => {
  await page.goto("/sign-up");
  await field(page, "Name").fill("  ");
  await field(page, "Email").fill("newcomer@example");
  await press(page, "Create account");
  await expectMarked(field(page, "Name"), /Fill this in/);
  await expectMarked(field(page, "Email"), /not an email address/);
  await expectMarked(field(page, "Password"), /Fill this in/);
  await expect(field(page, "Name")).toBeFocused();
  await screenshot(page, "slips");
});

test("lost answers cost a newcomer no recovery key", async ({ page }) => {
  await page.goto("/sign-up");
  await page.getByLabel("Let the community keep a spare key").check();
  await loseAnswer(page, "auth.finishSignUp");
  await whileHeld(
    page,
    "auth.startSignUp",
    () => fillSignUp(page, "Newcomer"),
    () => pressBackInVain(page),
  );
  await expect(page.getByText("This may have gone through all the same")).toBeVisible();
  await press(page, "Create account", "I have saved it");
  await page.waitForURL("/chat");

  await visit(page, "/settings/security");
  const dialog = page.getByRole("dialog");
  await press(page, "Take back the spare key");
  await field(page, "Password").fill(testPassword);
  await loseAnswer(page, "vault.rekey");
  await press(dialog, "Take back the spare key");
  await expect(dialog.getByText("This may have gone through all the same")).toBeVisible();
  await press(dialog, "Take back the spare key");
  await press(page, "I have saved it");
  await expect(page.getByText("Only you hold your keys.")).toBeVisible();
});

test("a reset with the spare key raises no alarm, though two answers are lost", async ({ page, server }) => {
  const holder = await server.join("Key Holder", { custody: "assisted" });
  const { url } = await (await server.admin()).api.admin.resetLink.mutate({ memberId: holder.member.id });
  await page.goto(url);
  await field(page, "New password").fill(newPassword);
  for (const [call, sentence] of [
    ["auth.startReset", "The server cannot be reached"],
    ["auth.finishRecovery", "This may have gone through all the same"],
  ]) {
    await loseAnswer(page, call);
    await press(page, "Set new password");
    await expect(page.getByText(sentence)).toBeVisible();
  }
  await press(page, "Set new password");
  await page.waitForURL("/chat");
  const { api } = await server.signIn("Key Holder", { password: newPassword });
  expect(await api.auth.account.query()).toMatchObject({ spareKeyTaken: false });
});

test("an invitation's slips are marked, and a retry shows its link", async ({ admin }) => {
  const { page } = await admin();
  const dialog = page.getByRole("dialog");
  await visit(page, "/admin");
  await press(page, "Invite someone");
  await field(dialog, "Name").fill(" ");
  await dialog.getByLabel("Email").fill("guest");
  await press(dialog, "Make the link");
  await expectMarked(field(dialog, "Name"), /Fill this in/);
  await expectMarked(dialog.getByLabel("Email"), /not an email address/);
  await field(dialog, "Name").fill("Guest");
  await dialog.getByLabel("Email").fill(`Guest <${emailOf("Retried Guest")}>`);
  await loseAnswer(page, "admin.invite");
  await press(dialog, "Make the link");
  await expect(dialog.getByText("The server cannot be reached")).toBeVisible();
  await press(dialog, "Make the link");
  await expect(dialog.locator("input[readonly]")).toHaveValue(/sign-up#/);
  await press(dialog, "Done");
});

test("an import that is tried again after a lost answer shows its links", async ({ admin }) => {
  const { page } = await admin();
  await visit(page, "/admin/import");
  const buffer = Buffer.from("Name,Balance\nRetried Thatcher,0");
  await page.locator("[type=file]").setInputFiles({ name: "members.csv", mimeType: "text/csv", buffer });
  await expect(button(page, "Import")).toBeVisible();
  await loseAnswer(page, "import.members");
  await press(page, "Import");
  await expect(page.getByText("The server cannot be reached")).toBeVisible();
  await press(page, "Import");
  await expect(page.getByRole("button", { name: /Copy.*Retried Thatcher/ })).toBeVisible();
});

test("every other form marks a blank name or a malformed email at its field", async ({ admin }) => {
  const { page } = await admin();
  const blank = { typed: " ", sentence: /Fill this in|Enter a name/ };
  const malformed = { typed: "hours@", sentence: /not an email address/ };
  for (const [path, opening, label, { typed, sentence }] of [
    ["/admin/community", [], "Community name", blank],
    ["/admin/mail", [], "Send from", malformed],
    ["/settings/profile", [], "Name", blank],
    ["/settings/account", ["Change email"], "New email", malformed],
    ["/organisations", ["New organisation"], "Name", blank],
    ["/chat", ["New chat", "New group"], "Group name", blank],
  ]) {
    await visit(page, path);
    await press(page, ...opening);
    await field(page, label).fill(typed);
    await field(page, label).press("Enter");
    await expectMarked(field(page, label), sentence);
  }
});

test.describe("past a rate limit", () => {
  test.use({ ownServer: { RATE_LIMITS: "signIn=1/900,general=40/1800" } });

  test("a form and a page say how long the wait is", async ({ page, server }) => {
    await page.goto("/sign-in");
    await fillSignIn(page, emailOf("Nobody"), testPassword);
    await expect(page.getByText("do not match")).toBeVisible();
    await press(page, "Sign in");
    await expect(page.getByText(/Try again in 1\d minutes/)).toBeVisible();

    await expect
      .poll(
        () =>
          server
            .connect()
            .api.auth.door.query()
            .catch(({ code }) => code),
        { intervals: [0] },
      )
      .toBe("rate_limited");
    await page.goto("/chat");
    await expect(page.getByText(/Try again in [23]\d minutes/)).toBeVisible();
  });
});
