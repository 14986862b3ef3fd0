import { expectAccessible } from "./accessibility";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

test("an admin filters the log and exports it, and the command checks the file", async ({
  admin,
  enrol,
  server,
  screenshot,
}) => {
  const { page } = await admin();
  const { name } = await enrol("Baker");
  await visit(page, "/admin/audit");
  const table = page.getByRole("table", { name: "Audit log" });
  await expect(table).toContainText("Signed in");
  await screenshot(page, "audit");
  await expectAccessible(page);

  await page.getByRole("combobox", { name: "Member" }).fill(name);
  await page.getByRole("option", { name }).click();
  await page.getByRole("combobox", { name: "Action" }).selectOption({ label: "Signed up" });
  await expect(table.getByRole("row")).toHaveCount(2);
  await table.getByRole("button", { name: /Details of entry/ }).click();
  await page.getByRole("button", { name: "Show the address" }).click();
  await expect(page.getByRole("dialog")).toContainText("127.0.0.1");
  await expect(page.getByRole("dialog").getByRole("listitem").first()).toHaveText(/^by: \w+$/);
  await screenshot(page, "audit-entry");
  await page.keyboard.press("Escape");

  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Export as CSV" }).click();
  const checked = await server.run(["verify", await (await download).path()]);
  expect(checked).toMatchObject({ code: 0, stdout: expect.stringContaining("Entries: 1, from") });

  await page.getByLabel("Up to and including").fill("2020-01-01");
  await expect(page.getByText("No entries match")).toBeVisible();
  await page.getByRole("button", { name: "Clear the filter" }).click();
  await expect(table).toContainText("Audit log exported");
  await expect(table).toContainText("Personal data viewed");
});
