import type { Page } from "@playwright/test";

export async function choose(page: Page, label: string, name: string) {
  await page.getByRole("combobox", { name: label, exact: true }).fill(name);
  await page.getByRole("option", { name, exact: true }).click();
}

export async function fillTransfer(page: Page, { label = "To", name = "", amount = "", description = "" }) {
  await choose(page, label, name);
  await page.getByLabel("Amount").fill(amount);
  await page.getByLabel("Description").fill(description);
}
