import { createHash, randomBytes } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import type { Locator, Page } from "@playwright/test";
import { openDirect } from "../client/chat/conversations";
import { PART_BYTES } from "../protocol/files/parts";
import { limits } from "../protocol/limits";
import { person } from "../protocol/party";
import { addDocument } from "../testing/files";
import { expectAccessible } from "./accessibility";
import { composer } from "./chat-steps";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

const digestOf = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");
const downloadButton = (page: Page, name: string) =>
  page.getByRole("button", { name: `Download ${name}`, exact: true });

async function download(page: Page, name: string) {
  const started = page.waitForEvent("download");
  await downloadButton(page, name).click();
  return started;
}

async function choose(page: Page, name: string, item: string) {
  await page.getByRole("button", { name: `More for ${name}` }).click();
  await page.getByRole("menuitem", { name: item }).click();
}

/** Drops dropped.txt and pastes pasted.txt. */
function dropAndPaste(target: Locator) {
  return target.evaluate((element) => {
    const holding = (name: string) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([name], name));
      return transfer;
    };
    element.dispatchEvent(new DragEvent("drop", { bubbles: true, dataTransfer: holding("dropped.txt") }));
    element.dispatchEvent(new ClipboardEvent("paste", { bubbles: true, clipboardData: holding("pasted.txt") }));
  });
}

test("files are added by choosing, dropping and pasting, even an empty one", async ({ join, screenshot }) => {
  const { page } = await join("Baker");
  await visit(page, "/files");
  await expect(page.getByText("No files yet")).toBeVisible();
  await screenshot(page, "files-empty");

  await page.getByLabel("Upload").setInputFiles([
    { name: "chosen.txt", mimeType: "text/plain", buffer: Buffer.from("Chosen") },
    { name: "empty", mimeType: "", buffer: Buffer.alloc(0) },
  ]);
  await dropAndPaste(page.getByRole("heading", { name: "Files", exact: true }));
  for (const added of ["chosen.txt", "dropped.txt", "pasted.txt"])
    await expect(downloadButton(page, added)).toBeVisible();
  expect(await readFile(await (await download(page, "empty")).path())).toHaveLength(0);
});

test("a file can be downloaded by another member for as long as it is shared", async ({ join, screenshot }) => {
  const [{ page }, tutor] = [await join("Baker"), await join("Tutor")];
  await Promise.all([visit(page, "/files"), visit(tutor.page, "/files")]);
  const name = "Crème brûlée (für 6) 100%.html";
  const buffer = Buffer.from("<script>document.title = 'ran'</script>");
  await page.getByLabel("Upload").setInputFiles({ name, mimeType: "text/html", buffer });

  await choose(page, name, "Share");
  await page.getByRole("combobox", { name: "Share with a member" }).fill(tutor.name);
  await page.getByRole("option", { name: tutor.name }).click();
  const saved = await download(tutor.page, name);
  expect(saved.suggestedFilename()).toBe(name);
  expect(await readFile(await saved.path())).toEqual(buffer);
  await screenshot(page, "files-sharing");
  await expectAccessible(page);

  await page.getByRole("button", { name: `Stop sharing with ${tutor.name}` }).click();
  await expect(tutor.page.getByText("No files yet")).toBeVisible();
  await page.getByRole("button", { name: "Close" }).click();
  await choose(page, name, "Delete");
  await page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
  await expect(downloadButton(page, name)).toBeHidden();
});

test("an upload that fails is tried again, and one under way is cancelled", async ({ join, screenshot }) => {
  const { page, session } = await join("Baker");
  await addDocument(session, "Minutes of the annual general meeting, with the treasurer's report.pdf");
  await visit(page, "/files");
  const file = (name: string) => ({ name, mimeType: "text/plain", buffer: Buffer.from(name) });

  await page.route("**/parts/0", (route) => route.fulfill({ status: 413 }), { times: 1 });
  await page.getByLabel("Upload").setInputFiles(file("refused.txt"));
  await expect(page.getByRole("button", { name: "Try refused.txt again" })).toBeVisible();
  await page.route("**/parts/0", () => undefined, { times: 1 });
  const stalled = page.waitForRequest("**/parts/0");
  await page.getByLabel("Upload").setInputFiles(file("stalled.txt"));
  await stalled;
  await expect(page.getByRole("progressbar", { name: "stalled.txt" })).toBeVisible();
  await screenshot(page, "files");
  await expectAccessible(page);

  await page.getByRole("button", { name: "Cancel stalled.txt" }).click();
  await page.getByRole("button", { name: "Try refused.txt again" }).click();
  await expect(downloadButton(page, "refused.txt")).toBeVisible();
  await expect(page.getByText("stalled.txt")).toBeHidden();
});

test("an upload whose workers crash says so, and succeeds at the next try", async ({ join }) => {
  const { page } = await join("Baker");
  await visit(page, "/files");
  const buffer = randomBytes(PART_BYTES + 1);
  const upload = (name: string) => page.getByLabel("Upload").setInputFiles({ name, mimeType: "", buffer });
  await upload("first.bin");
  await expect(downloadButton(page, "first.bin")).toBeVisible();

  for (const worker of page.workers()) await worker.evaluate("self.onmessage = () => { throw new Error('Crashed') }");
  await upload("second.bin");
  await expect(page.getByText("Part of this page did not load")).toBeVisible();
  await page.getByRole("button", { name: "Try second.bin again" }).click();
  expect(digestOf(await readFile(await (await download(page, "second.bin")).path()))).toBe(digestOf(buffer));
});

test("a large file streams to disk, and fails if it has been cut short", async ({ join, server }) => {
  const { page, session } = await join("Baker");
  const content = randomBytes(limits.blobDownloadBytes + 1000);
  const name = "vidéo (1) 'a'.bin";
  const { id, digests } = await addDocument(session, name, content);
  await visit(page, "/files");

  const whole = await download(page, name);
  expect(whole.url()).toContain("/saving/");
  expect(whole.suggestedFilename()).toBe(name);
  expect(digestOf(await readFile(await whole.path()))).toBe(digestOf(content));
  await expect(page.getByRole("progressbar")).toBeHidden();

  await writeFile(path.join(server.dataDir, "files", session.member.id, id, String(digests.length - 1)), "");
  expect(await (await download(page, name)).failure()).not.toBeNull();
  await expect(page.getByText("This file is not as it was uploaded")).toBeVisible();
});

test("a picture previews in the chat from its thumbnail, and an SVG only downloads", async ({ join, screenshot }) => {
  const [baker, tutor] = [await join("Baker"), await join("Tutor")];
  const chat = await openDirect(baker.session, person(tutor.session.member.id));
  const { page } = baker;
  await visit(page, `/chat/${chat.id}`);
  await expect(composer(page)).toBeVisible();
  const svg = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"><circle r="9"/></svg>');
  await page.getByLabel("Attach files").setInputFiles([
    { name: "screen.png", mimeType: "image/png", buffer: await page.screenshot() },
    { name: "drawing.svg", mimeType: "image/svg+xml", buffer: svg },
  ]);
  await dropAndPaste(composer(page));
  await page.getByRole("button", { name: "Remove dropped.txt" }).click();
  await expect(page.getByRole("button", { name: "Remove pasted.txt" })).toBeVisible();
  await screenshot(page, "attaching");
  await page.getByRole("button", { name: "Send", exact: true }).click();

  const fetched: string[] = [];
  tutor.page.on("request", (request) => request.url().includes("/api/files/") && fetched.push(request.url()));
  await visit(tutor.page, `/chat/${chat.id}`);
  const pictures = tutor.page.getByRole("log").getByRole("list", { name: "Attachments" }).locator("img");
  await expect(pictures).toHaveJSProperty("naturalWidth", 480);
  expect(fetched).toEqual([]);
  await expect(tutor.page.getByRole("button", { name: /^Download / })).toHaveCount(3);
  await screenshot(tutor.page, "attachments");
  await expectAccessible(tutor.page);
  expect(await readFile(await (await download(tutor.page, "drawing.svg")).path())).toEqual(svg);
  await tutor.page.getByRole("button", { name: "View screen.png" }).click();
  await expect(tutor.page.getByRole("dialog").getByRole("img", { name: "screen.png" })).toHaveJSProperty(
    "naturalWidth",
    1280,
  );
});
