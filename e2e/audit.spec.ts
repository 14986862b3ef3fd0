import { pay } from "../client/ledger/pay";
import { ADMINS, person } from "../protocol/party";
import { expectAccessible } from "./accessibility";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

// The log is to show the sign-in.
test.use({ signInByForm: true });

test("an admin filters the log and exports it, and the command checks the file", async ({
  admin,
  enrol,
  server,
  screenshot,
}) => {
  const { page, session } = await admin();
  const { name, session: baker } = await enrol("Baker");
  const to = person(baker.member.id);
  const paymentId = await pay(session, { from: ADMINS, to, amountMinutes: 300, type: "issue" });
  await session.api.payments.reverse.mutate({ paymentId, reason: "mistake" });
  await page.setViewportSize({ width: 360, height: 740 });
  await visit(page, "/admin/audit");
  const log = page.getByRole("list", { name: "Audit log" });
  await expect(log).toContainText("Admin signed in.");
  await log.getByRole("listitem").nth(3).scrollIntoViewIfNeeded();
  await screenshot(page, "audit");
  await expectAccessible(page);

  await page.getByRole("combobox", { name: "Member" }).fill(name);
  await page.getByRole("option", { name }).click();
  await expect(log.getByRole("paragraph")).toHaveText([
    `Admin reversed the 5:00 issued to ${name}, giving the reason “Made by mistake”.`,
    `Admin issued 5:00 to ${name}.`,
    `${name} signed up.`,
  ]);
  await log.getByRole("link", { name: "Open the payment" }).last().click();
  await page.waitForURL(`/payments/${paymentId}`);
  await page.goBack();
  await expect(page.getByRole("combobox", { name: "Member" })).toHaveValue(name);

  await page.getByRole("combobox", { name: "Action" }).selectOption({ label: "Signed up" });
  await expect(log.getByRole("listitem")).toHaveCount(1);
  await log.getByRole("button", { name: /Details of entry/ }).click();
  await page.getByRole("button", { name: "Show the address" }).click();
  await expect(page.getByRole("dialog")).toContainText("127.0.0.1");
  await expect(page.getByRole("dialog")).not.toContainText(/[\da-f]{8}-|[{}]/);
  await screenshot(page, "audit-entry");
  await page.keyboard.press("Escape");

  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Export as CSV" }).click();
  const checked = await server.run(["verify", await (await download).path()]);
  expect(checked).toMatchObject({ code: 0, stdout: expect.stringContaining("Entries: 1, from") });

  await page.getByLabel("Up to and including").fill("2020-01-01");
  await expect(page.getByText("No entries match")).toBeVisible();
  await page.getByRole("button", { name: "Clear the filter" }).click();
  await expect(log).toContainText(`Admin exported the audit log, only about ${name}, only “Signed up”.`);
  await expect(log).toContainText("Admin looked at the network address in entry");
});
