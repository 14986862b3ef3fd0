import { readFile } from "node:fs/promises";
import { expect } from "../fixtures";
import type { CanaryStep } from "./step";

const step: CanaryStep = async ({ gardener, baker, marker }) => {
  const [name, content] = [`${marker("file name")}.txt`, marker("file content")];
  const { page } = gardener;
  await page.goto("/files");
  await page.getByLabel("Upload").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  await page.getByRole("button", { name: `More for ${name}` }).click();
  await page.getByRole("menuitem", { name: "Share" }).click();
  await page.getByRole("combobox", { name: "Share with a member" }).fill(baker.name);
  await page.getByRole("option", { name: baker.name }).click();
  await expect(page.getByRole("button", { name: `Stop sharing with ${baker.name}` })).toBeVisible();

  await baker.page.goto("/files");
  const downloading = baker.page.waitForEvent("download");
  await baker.page.getByRole("button", { name: `Download ${name}` }).click();
  const download = await downloading;
  expect(await readFile(await download.path(), "utf8")).toBe(content);
  await download.delete();

  // Neither the query nor the index may leave memory.
  await baker.page.goto("/search");
  await baker.page.getByRole("searchbox", { name: "Search" }).fill(name);
  await expect(baker.page.getByRole("link", { name })).toBeVisible();
};

export default step;
