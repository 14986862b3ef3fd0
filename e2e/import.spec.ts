import { readFile } from "node:fs/promises";
import { tokenIn } from "../client/auth/sign-up";
import { memberFiles } from "../testing/import-files";
import { balanceOf } from "../testing/ledger";
import { expectAccessible } from "./accessibility";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

test("an admin previews and imports members and their past payments", async ({ admin, server, screenshot }) => {
  const { page } = await admin();
  const choose = (content: string | Buffer) =>
    page.getByLabel("CSV file").setInputFiles({ name: "list.csv", mimeType: "text/csv", buffer: Buffer.from(content) });
  const submit = page.getByRole("button", { name: "Import", exact: true });
  await visit(page, "/admin/import");

  await choose("PK\x03\x04");
  await expect(page.getByText("This is a workbook")).toBeVisible();
  await choose("Name,Email,Balance\nBaker,<b>baker,1\n\nTutor,,1.30");
  await expect(page.getByText("Line 2: “<b>baker” is not an email address")).toBeVisible();
  await expect(page.getByRole("group", { name: /Line 4: “1.30”/ })).toBeVisible();
  await expect(submit).toHaveCount(0);
  await screenshot(page, "import-problems");
  await expectAccessible(page);

  await choose(memberFiles.spreadsheet);
  await expect(page.getByRole("row", { name: /Crèche, North/ })).toContainText("−0:45");
  await page.getByText("Change how the file is read").click();
  await screenshot(page, "import-preview");
  await expectAccessible(page);
  await submit.click();
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download the links" }).click();
  const links = await readFile(await (await download).path(), "utf8");
  await screenshot(page, "import-done");
  await expectAccessible(page);

  await page.getByRole("button", { name: "Import another file" }).click();
  await choose(memberFiles.timeOverflow);
  await expect(page.getByText("Everything in this file is here already")).toBeVisible();

  await page.getByRole("radio", { name: "Past payments" }).check();
  await choose("Datum;Van;Aan;Uren;Omschrijving\n01-02-2024;Bike Repair;No Email Yet;0,5;Sweeping");
  await page.getByRole("radio", { name: /^The day/ }).check();
  await page.getByRole("radio", { name: /^No: add them/ }).check();
  await expect(page.getByRole("row", { name: /Sweeping/ })).toContainText("February");
  await screenshot(page, "import-payments");
  await submit.click();
  await expect(page.getByText("The file was imported")).toBeVisible();

  const link = /No Email Yet,.*,(\S+)/.exec(links)[1];
  expect(await balanceOf(await server.join("Sweeper", { invitation: tokenIn(link) }))).toBe(120);
});
