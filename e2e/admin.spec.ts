import type { Page } from "@playwright/test";
import { expectAccessible, watchConsole } from "./accessibility";
import { bubble, chatNamed, send, startChat } from "./chat-steps";
import { field, link, press } from "./controls";
import { expect, test } from "./fixtures";
import { fillTransfer } from "./pay-form";
import { signUp } from "./sign-up-form";
import { visit } from "./visit";

const dialog = (page: Page) => page.getByRole("dialog");
const rowOf = (page: Page, name: string) =>
  page.getByRole("list", { name: "Members" }).getByRole("listitem").filter({ hasText: name });
const cellsOf = (page: Page, table: string, row: string) =>
  page.getByRole("table", { name: table }).getByRole("row").filter({ hasText: row }).getByRole("cell");

async function openSection(page: Page, name: string) {
  await page.getByRole("navigation", { name: "Admin sections" }).getByRole("link", { name }).click();
  await expect(page.getByRole("heading", { name, exact: true }).first()).toBeVisible();
}

async function manage(page: Page, name: string, action: string) {
  await press(page, `Manage ${name}`);
  await page.getByRole("menuitem", { name: action }).click();
}

async function confirm(page: Page, button: string) {
  await press(dialog(page), button);
  await expect(dialog(page)).toBeHidden();
}

async function setRole(page: Page, name: string, role: string) {
  await manage(page, name, "Change role");
  await page.getByRole("radio", { name: new RegExp(`^${role}`) }).check();
  await confirm(page, "Save");
}

test("a deactivated member is out at once, and a reset link lets them back in", async ({ admin, join, screenshot }) => {
  const [{ page: tutor, name, email }, { page }] = [await join("Tutor"), await admin()];
  const errors = watchConsole(page);
  const rows = page.getByRole("list", { name: "Members" }).getByRole("listitem");
  await visit(page, "/admin");
  await expect(rows.nth(1)).toBeVisible();
  await page.getByRole("searchbox", { name: "Find a member" }).fill(email);
  await expect(rows).toHaveText([new RegExp(name)]);
  await manage(page, name, "Details");
  await press(page, "Show contact details");
  await expect(dialog(page)).toContainText(email);
  await expectAccessible(page);
  await screenshot(page, "admin-details");
  await confirm(page, "Close");

  await manage(page, name, "Deactivate");
  await confirm(page, "Deactivate");
  await tutor.waitForURL(/\/sign-in/);
  await manage(page, name, "Reactivate");
  await confirm(page, "Reactivate");
  await manage(page, name, "Password reset link");
  await press(page, "Make the link");
  await tutor.goto(await field(page, "Reset link").inputValue());
  await expect(field(tutor, "New password")).toBeVisible();
  await confirm(page, "Done");
  await openSection(page, "Audit log");
  await expect(page.getByRole("list", { name: "Audit log" })).toContainText(`deactivated ${name}.`);
  expect(errors).toEqual([]);
});

// Each step needs a new community, and a server for each would double the time that they take.
test.describe("in a new community", () => {
  test.use({ ownServer: { ENCRYPTION_BY_KIND: "payment=required" } });

  test("a volunteer starts a community and runs it", async ({ page, newBrowser, server, screenshot }) => {
    test.slow();
    const [{ page: baker }, { page: tutor }] = [await newBrowser(), await newBrowser()];
    const errors = watchConsole(page);
    async function look(name: string) {
      await expectAccessible(page);
      await screenshot(page, `admin-${name}`);
    }

    await test.step("the screen leads from the set-up link to a first invitation, chat and payment", async () => {
      await page.goto(server.setUpLink);
      await field(page, "Community").fill("Elm Street");
      await signUp(page, "Founder");
      await expect(page.getByText("Step 1 of 3")).toBeVisible();
      await look("first-step");
      await press(page, "Make an invitation");
      await field(page, "Name").fill("Baker");
      await press(page, "Make the link");
      const invitation = await field(page, "Invitation link").inputValue();
      await look("invitation");
      await confirm(page, "Done");

      await expect(page.getByText("Step 2 of 3")).toBeVisible();
      await startChat(page, "Baker");
      await send(page, "Welcome to the street");
      await look("first-chat");
      await link(page, "Last step: thank someone in hours").click();
      await fillTransfer(page, { name: "Baker", amount: "1:30", description: "Bread" });
      await press(page, "Review", "Pay");
      await page.waitForURL("/payments");
      await expect(page.getByRole("table")).toContainText("Bread");
      await expect(page.getByText("Step 3 of 3")).toBeHidden();

      await baker.goto(invitation);
      await expect(field(baker, "Name")).toHaveValue("Baker");
      await signUp(baker, "Baker");
      await chatNamed(baker, "Founder").click();
      await expect(bubble(baker, "Welcome to the street")).toBeVisible();
      await expect(link(baker, "Admin")).toBeHidden();
    });

    await test.step("a change of settings says what it will do", async () => {
      await link(page, "Admin").click();
      await openSection(page, "Community");
      await page.getByRole("radio", { name: /^By approval/ }).check();
      await field(page, "Lowest balance").fill("plenty");
      await press(page, "Review changes");
      await expect(page.getByText("Enter hours and minutes")).toBeVisible();
      await field(page, "Lowest balance").fill("5");
      await field(page, "Community name").fill("Elm Street Hours");
      await look("community");
      await press(page, "Review changes");
      await expect(dialog(page).getByRole("listitem")).toContainText([
        "from “Elm Street” to “Elm Street Hours”",
        "Anyone who finds this site can ask to join",
        "from “−10:00” to “−5:00”",
      ]);
      await look("review");
      await confirm(page, "Save");
      await expect(page.getByRole("banner")).toContainText("Elm Street Hours");
    });

    await test.step("an applicant waits until they are approved", async () => {
      await tutor.goto("/sign-up");
      await signUp(tutor, "Tutor");
      await expect(tutor.getByRole("heading", { name: "Waiting for approval" })).toBeVisible();
      await expect(page.getByText("1 person is waiting to be let in")).toBeVisible();
      await openSection(page, "Members");
      await expect(page.getByText("You are the only admin")).toBeVisible();
      await expect(rowOf(page, "Tutor")).toContainText("Awaiting approval");
      await look("members");
      await press(rowOf(page, "Tutor"), "Approve");
      await confirm(page, "Approve");
      await expect(tutor.getByRole("button", { name: "New chat" })).toBeVisible({ timeout: 60_000 });
    });

    await test.step("roles change at once, and the last admin stays", async () => {
      await manage(page, "Founder", "Change role");
      await page.getByRole("radio", { name: /^Member/ }).check();
      await press(dialog(page), "Save");
      await expect(dialog(page)).toContainText("A community needs an admin");
      await look("role");
      await confirm(page, "Cancel");

      await setRole(page, "Tutor", "Admin");
      await expect(page.getByText("You are the only admin")).toBeHidden();
      await link(tutor, "Admin").click();
      await expect(rowOf(tutor, "Founder")).toBeVisible();
      await setRole(page, "Tutor", "Moderator");
      await expect(tutor.getByText("This part is for admins")).toBeVisible();
    });

    await test.step("the policy offers plain text, which is marked and counted", async () => {
      const plainChoice = baker.getByRole("checkbox", { name: "Do not encrypt this" });
      await expect(plainChoice).toBeHidden();
      await openSection(page, "Encryption");
      await expect(page.getByRole("combobox", { name: "Payment descriptions" })).toBeDisabled();
      await page.getByRole("combobox", { name: "Chat messages" }).selectOption("Optional");
      await press(page, "Review changes");
      await expect(dialog(page)).toContainText("Chat messages: from “Required” to “Optional”");
      await confirm(page, "Save");
      await expect(page.getByText("Saved", { exact: true }).last()).toBeVisible();

      await baker.reload();
      await plainChoice.click();
      await confirm(baker, "Do not encrypt");
      await send(baker, "In the open");
      await expect(bubble(baker, "In the open")).toContainText("Not encrypted");
      await expect(bubble(baker, "Welcome to the street")).not.toContainText("Not encrypted");
      await page.reload();
      await expect(cellsOf(page, "What is stored", "Chat messages")).toContainText(["Chat messages", "1", "1", "0"]);
      await look("encryption");
    });

    await test.step("the statistics and the audit log tell what happened", async () => {
      await openSection(page, "Statistics");
      await expect(cellsOf(page, "Ledger entries by type", "Work")).toContainText(["Work", "1", "1:30", "0:00"]);
      await expect(cellsOf(page, "Balances now", "Together")).toContainText(["1:30", "−1:30", "0:00"]);
      await look("statistics");
      await openSection(page, "Audit log");
      for (const words of [/changed “Who can join”/, /let \w+ in\./, /the role of Tutor from/]) {
        await expect(page.getByRole("list", { name: "Audit log" })).toContainText(words);
      }
      await look("audit");
    });

    // The one refusal above: the last admin stepping down.
    expect(errors.filter((error) => !error.includes("admin.changeRole"))).toEqual([]);
  });
});
