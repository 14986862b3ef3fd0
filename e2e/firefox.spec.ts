/** Runs only with FIREFOX_PATH set. docs/operations.md has the command. */
import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { firefox, type Page } from "@playwright/test";
import { limits } from "../protocol/limits";
import { emailOf, testPassword } from "../testing/members";
import { watchConsole } from "./accessibility";
import { bubble, chatNamed, composer, send, startChat } from "./chat-steps";
import { expect, test } from "./fixtures";
import { choose, press } from "./pay-form";

/** Playwright sets every context's colour scheme with a command that Firefox ESR lacks, and has no option not to. */
function skipColourSchemes(browser) {
  const session = browser._connection.toImpl(browser)._browserSession;
  const send = session.send.bind(session);
  session.send = async (method, values) =>
    method === "emulation.setMediaFeaturesOverride" ? {} : send(method, values);
}

async function attach(page: Page, name: string, buffer: Buffer) {
  await page.getByLabel("Attach files").setInputFiles({ name, mimeType: "application/octet-stream", buffer });
  await expect(page.getByRole("button", { name: `Remove ${name}` })).toBeVisible();
  await press(page, "Send");
}

async function expectDownload(page: Page, name: string, buffer: Buffer) {
  const started = page.waitForEvent("download");
  await page.getByRole("button", { name: `Download ${name}` }).click({ timeout: 60_000 });
  expect((await readFile(await (await started).path())).equals(buffer)).toBe(true);
}

test("a Firefox member signs up, and chats, pays and swaps files with a Chromium member", async ({
  join,
  server,
  screenshot,
}) => {
  const baker = await join("Baker");
  // An unpatched Firefox, driven over WebDriver BiDi.
  await using browser = await firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX_PATH });
  skipColourSchemes(browser);
  const page = await (await browser.newContext({ baseURL: server.url })).newPage();
  const errors = watchConsole(page);

  await page.goto("/sign-up");
  await page.getByLabel("Name").fill("Gardener");
  await page.getByLabel("Email").fill(emailOf("Gardener"));
  await page.getByLabel("Password", { exact: true }).fill(testPassword);
  await press(page, "Create account", "I have saved it");

  await startChat(page, baker.name);
  // Over BiDi `fill` sets the value behind React's back, so whatever React controls gets real keys.
  await composer(page).pressSequentially("From Firefox");
  await press(page, "Send");
  await chatNamed(baker.page, "Gardener").click();
  await expect(bubble(baker.page, "From Firefox")).toBeVisible();
  await send(baker.page, "From Chromium");
  await expect(bubble(page, "From Chromium")).toBeVisible();
  await page.reload();
  await expect(bubble(page, "From Firefox")).toBeVisible();

  const [small, streamed] = [randomBytes(100_000), randomBytes(limits.blobDownloadBytes + 1)];
  await attach(page, "small.bin", small);
  await expectDownload(baker.page, "small.bin", small);
  await expectDownload(page, "small.bin", small);
  await screenshot(page, "firefox-chat");
  const chat = page.url();

  await page.goto("/pay");
  await choose(page, "To", baker.name);
  await page.getByLabel("Amount").pressSequentially("1:30");
  await page.getByLabel("Description").pressSequentially("Rye loaves");
  await press(page, "Review", "Pay");
  await expect(page.getByRole("table")).toContainText("Rye loaves");
  await screenshot(page, "firefox-payments");

  await attach(baker.page, "streamed.bin", streamed);
  await page.goto(chat);
  await expectDownload(page, "streamed.bin", streamed);
  await baker.page.goto("/payments");
  await expect(baker.page.getByRole("table")).toContainText("Rye loaves");
  expect(errors).toEqual([]);
});
