import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { openDirect } from "../../client/chat/conversations";
import { person } from "../../protocol/party";
import { expect } from "../fixtures";
import type { CanaryStep } from "./step";
import { visit } from "../visit";

type MarkedFile = { name: string; mimeType: string; buffer: Buffer };

async function expectToDownload(page: Page, { name, buffer }: MarkedFile) {
  const downloading = page.waitForEvent("download");
  await page.getByRole("button", { name: `Download ${name}` }).click();
  const download = await downloading;
  expect(await readFile(await download.path())).toEqual(buffer);
  await download.delete();
}

const step: CanaryStep = async ({ gardener, baker, admin, marker }) => {
  const marked = (label: string): MarkedFile => ({
    name: `${marker(`${label} name`)}.txt`,
    mimeType: `text/${marker(`${label} type`)}`,
    buffer: Buffer.from(marker(`${label} content`)),
  });
  const [document, attachment] = [marked("document"), marked("attachment")];
  const { page } = gardener;

  await visit(page, "/files");
  await page.getByLabel("Upload").setInputFiles(document);
  await page.getByRole("button", { name: `More for ${document.name}` }).click();
  await page.getByRole("menuitem", { name: "Share" }).click();
  await page.getByRole("combobox", { name: "Share with a member" }).fill(baker.name);
  await page.getByRole("option", { name: baker.name }).click();
  await expect(page.getByRole("button", { name: `Stop sharing with ${baker.name}` })).toBeVisible();
  await visit(baker.page, "/files");
  await expectToDownload(baker.page, document);

  const chat = await openDirect(gardener.session, person(baker.session.member.id));
  await visit(page, `/chat/${chat.id}`);
  await page.getByLabel("Attach files").setInputFiles(attachment);
  await expect(page.getByRole("button", { name: `Remove ${attachment.name}` })).toBeVisible();
  await page.getByRole("button", { name: "Send", exact: true }).click();
  await visit(baker.page, `/chat/${chat.id}`);
  await expectToDownload(baker.page, attachment);

  // Neither the query nor the index may leave memory.
  await visit(baker.page, "/search");
  await baker.page.getByRole("searchbox", { name: "Search" }).fill(attachment.name);
  await expect(baker.page.getByRole("link", { name: attachment.name })).toBeVisible();

  await visit(baker.page, `/chat/${chat.id}`);
  const message = baker.page.getByRole("article").filter({ hasText: attachment.name });
  await message.getByRole("button", { name: "Actions" }).click();
  await baker.page.getByRole("menuitem", { name: "Report" }).click();
  await baker.page.getByRole("button", { name: "Send to the moderators" }).click();
  await visit(admin.page, "/board/private");
  await admin.page.getByRole("link", { name: "Reported message" }).click();
  await expectToDownload(admin.page, attachment);
};

export default step;
