/** Runs only with FIREFOX_PATH set. docs/operations.md has the command. */
import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { firefox, type Page } from "@playwright/test";
import { limits } from "../protocol/limits";
import { watchConsole } from "./accessibility";
import { bubble, chatNamed, composer, send, startChat } from "./chat-steps";
import { press } from "./controls";
import { expect, test } from "./fixtures";
import { signUp } from "./sign-up-form";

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

const askFor = (page: Page, name: string) =>
  page.getByRole("button", { name: `Download ${name}` }).click({ timeout: 60_000 });

/** Playwright hears of no download that is not a navigation in Firefox, so this looks in the folder. */
async function expectSaved(page: Page, name: string, buffer: Buffer) {
  await askFor(page, name);
  const saved = () => readFile(test.info().outputPath(name)).catch(() => Buffer.alloc(0));
  await expect.poll(async () => (await saved()).equals(buffer), { timeout: 60_000 }).toBe(true);
}

test("a Firefox member signs up, and chats, pays and swaps files with a Chromium member", async ({ join, server }) => {
  const baker = await join("Baker");
  // An unpatched Firefox, driven over WebDriver BiDi.
  await using browser = await firefox.launch({
    channel: "moz-firefox",
    executablePath: process.env.FIREFOX_PATH,
    downloadsPath: test.info().outputPath(),
  });
  skipColourSchemes(browser);
  const page = await (await browser.newContext({ baseURL: server.url })).newPage();
  const errors = watchConsole(page);

  await page.goto("/sign-up");
  await signUp(page, "Gardener");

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
  const [download] = await Promise.all([baker.page.waitForEvent("download"), askFor(baker.page, "small.bin")]);
  expect(await readFile(await download.path())).toEqual(small);
  await expectSaved(page, "small.bin", small);
  const chat = page.url();

  await page.goto("/pay");
  await page.getByRole("combobox", { name: "To" }).pressSequentially(baker.name);
  await page.getByRole("option", { name: baker.name }).click();
  await page.getByLabel("Amount").pressSequentially("1:30");
  await page.getByLabel("Description").pressSequentially("Rye loaves");
  await press(page, "Review", "Pay");
  await expect(page.getByRole("table")).toContainText("Rye loaves");

  await attach(baker.page, "streamed.bin", streamed);
  await page.goto(chat);
  await expectSaved(page, "streamed.bin", streamed);
  await baker.page.goto("/payments");
  await expect(baker.page.getByRole("table")).toContainText("Rye loaves");
  expect(errors).toEqual([]);
});
