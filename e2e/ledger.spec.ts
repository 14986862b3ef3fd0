import { readFile } from "node:fs/promises";
import { pay } from "@/client/ledger/pay";
import { readStatement } from "@/client/ledger/payments";
import { requestPayment } from "@/client/ledger/requests";
import { person } from "@/protocol/party";
import { expectAccessible } from "./accessibility";
import { press } from "./controls";
import { expect, test } from "./fixtures";
import { choose, fillTransfer } from "./pay-form";
import { visit } from "./visit";

const balanceOn = (page) => page.getByRole("status", { name: "Balance", exact: true });
const partyOf = ({ session }) => person(session.member.id);

async function pick(page, menu, item) {
  await page.getByRole("button", { name: menu }).click();
  await page.getByRole("menu").getByText(item, { exact: true }).click();
}

test("the pay form says what is wrong with an amount", async ({ join, enrol }) => {
  const [{ page }, baker] = [await join("Gardener"), await enrol("Baker")];
  await visit(page, "/pay");
  await fillTransfer(page, { name: baker.name, amount: "0", description: "=Crème brûlée" });
  for (const [amount, complaint] of [
    ["0", "more than nothing"],
    ["0.333", "Use whole minutes"],
    ["-1", "more than nothing"],
    ["99999", "That is too much"],
  ]) {
    await page.getByLabel("Amount").fill(amount);
    await press(page, "Review");
    await expect(page.getByText(complaint)).toBeVisible();
  }
  await page.getByLabel("Amount").fill("11");
  await expect(page.getByText("the most that can be paid now is 10:00")).toBeVisible();
});

test("a payment arrives live and signed, and so does its refund", async ({ join, screenshot }) => {
  const [{ page, ...gardener }, baker] = [await join("Gardener"), await join("Baker")];
  await visit(baker.page, "/payments");
  await expect(baker.page.getByText("No payments yet")).toBeVisible();

  await visit(page, "/pay");
  await fillTransfer(page, { name: baker.name, amount: "1.30", description: "=Crème brûlée" });
  await screenshot(page, "pay");
  await press(page, "1:30 (1 hour 30 minutes)", "Review");
  await expect(page.getByText("1:30", { exact: true })).toBeVisible();
  await screenshot(page, "review");
  await page.getByRole("button", { name: "Pay" }).dblclick();
  await page.waitForURL("/payments");
  await expect(balanceOn(page)).toHaveText("−1:30");

  await expect(baker.page.getByText(`${gardener.name} paid you 1:30.`)).toBeVisible();
  await expect(baker.page.getByRole("row").nth(1).getByRole("cell")).toContainText([
    /\d/,
    gardener.name,
    baker.name,
    "+1:30",
    "=Crème brûlée",
    "1:30",
  ]);
  await screenshot(baker.page, "statement");

  const [{ id }] = (await readStatement(baker.session)).payments;
  await visit(baker.page, `/payments/${id}`);
  await expect(baker.page.getByText(`Signed by ${gardener.name}.`)).toBeVisible();
  await expect(baker.page.getByRole("button", { name: new RegExp(`you and ${gardener.name}`) })).toBeVisible();
  await screenshot(baker.page, "payment");
  await press(baker.page, "Refund", "Pay");
  await expect(baker.page.getByText("This payment was undone")).toBeVisible();
  await expect(balanceOn(page)).toHaveText("0:00");
});

test("the statement is charted, filtered, downloaded and printed", async ({ join, enrol, screenshot }) => {
  const [gardener, { page, ...baker }] = [await enrol("Gardener"), await join("Baker")];
  const id = await pay(gardener.session, { to: partyOf(baker), amountMinutes: 90, text: "=Crème brûlée" });
  await visit(page, "/payments");
  await expect(page.getByRole("table")).toContainText("=Crème brûlée");
  await press(page, "Charts", "Filter");
  await expect(page.getByRole("table", { name: "Hours received and given by month" })).toContainText("1:30");
  await expectAccessible(page);
  await screenshot(page, "charts");
  await page.getByLabel("At least").fill("2");
  await press(page, "Apply");
  await expect(page.getByText("No payments match")).toBeVisible();
  await press(page, "Charts", "Filter");

  const download = page.waitForEvent("download");
  await pick(page, "Export", "Download as CSV");
  expect(await readFile(await (await download).path(), "utf8")).toMatch(/^\uFEFFDate,From,To.*'=Crème brûlée/s);
  await pick(page, "Export", "Printable statement");
  await expect(page.getByRole("heading", { name: `Statement of ${baker.name}` })).toBeVisible();
  await page.emulateMedia({ media: "print" });
  await screenshot(page, "print");
  await page.emulateMedia({ media: "screen" });

  await page.getByRole("table").getByRole("link").click();
  await page.waitForURL(`/payments/${id}`);
});

test("a lost answer, a reload and the same link again make one payment", async ({ join, screenshot }) => {
  const [{ page }, baker] = [await join("Tutor"), await join("Baker")];
  await visit(baker.page, "/payments");
  await press(baker.page, "Pay link");
  await baker.page.getByLabel("Amount").fill("45 min");
  await baker.page.getByLabel("Description").fill("Rye & spelt");
  await screenshot(baker.page, "link");
  const link = await baker.page.getByRole("textbox", { name: "Link", exact: true }).inputValue();

  await baker.page.goto(link);
  await press(baker.page, "Review");
  await expect(baker.page.getByText("Choose an account other than your own.")).toBeVisible();
  await visit(baker.page, "/payments");

  await page.route("**/payments.make*", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await page.goto(link);
  await expect(page.getByLabel("Description")).toHaveValue("Rye & spelt");
  await press(page, "Review", "Pay");
  await expect(page.getByText("It is safe to try again")).toBeVisible();
  await page.reload();
  await expect(page.getByText(`Your payment of 0:45 to ${baker.name} went through.`)).toBeVisible();
  await press(page, "Review", "Pay");
  await expect(page.getByText("You have just paid this")).toBeVisible();
  await screenshot(page, "duplicate");
  await expect(balanceOn(baker.page)).toHaveText("0:45");
  await press(page, "Dismiss");
});

test("a request is paid, and the asker's balance follows", async ({ join, screenshot }) => {
  const [{ page, ...tutor }, baker] = [await join("Tutor"), await join("Baker")];
  await visit(baker.page, "/payments");
  await requestPayment(baker.session, { payer: partyOf(tutor), amountMinutes: 30, text: "Seeded loaf" });
  await visit(page, "/requests");
  await expect(page.getByText("Seeded loaf")).toBeVisible();
  await screenshot(page, "requests");
  await press(page, "Review and pay", "Pay");
  await expect(page.getByText("Paid", { exact: true })).toBeVisible();
  await expect(balanceOn(baker.page)).toHaveText("0:30");
});

test("an organisation is funded and pays two people at once", async ({ admin, join, screenshot }) => {
  const [{ page }, treasurer] = [await admin(), await join("Treasurer")];
  await visit(page, "/organisations");
  await press(page, "New organisation");
  await page.getByLabel("Name").fill("Seed Library");
  await press(page, "Create", "Add someone");
  await choose(page, "Member", treasurer.name);
  await page.getByRole("radio", { name: "Treasurer" }).check();
  await press(page, "Add");
  await expect(page.getByRole("listitem").filter({ hasText: treasurer.name })).toBeVisible();
  await screenshot(page, "organisation");

  await visit(page, "/admin/accounts");
  await pick(page, "Actions for Seed Library", "Issue hours");
  await page.getByLabel("Amount").fill("5");
  await press(page, "Review", "Pay");
  await pick(page, "Actions for Seed Library", "Set limits");
  await page.getByLabel("May go below zero by").fill("2");
  await press(page, "Save limits");
  await expect(page.getByRole("row", { name: "Seed Library" })).toContainText(/5:00.*−2:00 \(own\)/);
  await screenshot(page, "admin");

  await visit(treasurer.page, "/pay");
  await pick(treasurer.page, "Acting for", "Seed Library");
  await fillTransfer(treasurer.page, { name: treasurer.name, amount: "1", description: "Sorting seeds" });
  await press(treasurer.page, "Add another person");
  await choose(treasurer.page, "To (2)", "Admin");
  await expectAccessible(treasurer.page);
  await press(treasurer.page, "Review", "Pay");
  await expect(balanceOn(treasurer.page)).toHaveText("3:00");
  await screenshot(treasurer.page, "acting");
});

test("an admin reverses a payment", async ({ admin, enrol }) => {
  const [{ page, session }, baker] = [await admin(), await enrol("Baker")];
  const id = await pay(session, { to: partyOf(baker), amountMinutes: 10 });
  await page.goto(`/payments/${id}`);
  await press(page, "Reverse");
  await press(page.getByRole("dialog"), "Reverse");
  await page.getByRole("link", { name: "See that payment" }).click();
  await expect(page.getByText("Made by mistake")).toBeVisible();
});
