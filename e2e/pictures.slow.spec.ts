import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { openDirect } from "../client/chat/conversations";
import { sendMessage } from "../client/chat/messages";
import { person } from "../protocol/party";
import { blackPng, camera, samplePicture, uploadPicture } from "../testing/pictures";
import { expectAccessible } from "./accessibility";
import { composer, log } from "./chat-steps";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
const photo = (end: string, name = `photo.${end}`) => ({
  name,
  mimeType: `image/${end.replace("jpg", "jpeg")}`,
  buffer: samplePicture(`photo-with-location.${end}`),
});
const huge = blackPng(16_000);

async function download(page: Page, name: string) {
  const started = page.waitForEvent("download");
  await button(page, `Download ${name}`).click();
  return readFile(await (await started).path());
}

/** The size and the pixels as the browser draws them, turned whichever way the file says. */
const drawn = (page: Page, bytes: Buffer) =>
  page.evaluate(
    async (numbers) => {
      const picture = await createImageBitmap(new Blob([Uint8Array.from(numbers)]));
      const canvas = Object.assign(document.createElement("canvas"), { width: picture.width, height: picture.height });
      canvas.getContext("2d").drawImage(picture, 0, 0);
      return { width: picture.width, height: picture.height, pixels: canvas.toDataURL() };
    },
    [...bytes],
  );

test("a photo loses its location and stays upright, unless it is sent untouched or kept in Files", async ({
  join,
  enrol,
  screenshot,
}) => {
  const [{ page, context, session }, reader] = [await join("Baker"), await enrol("Tutor")];
  const chat = await openDirect(session, person(reader.session.member.id));
  await visit(page, `/chat/${chat.id}`);
  await expect(composer(page)).toBeVisible();
  const photos = ["jpg", "png", "webp", "avif"].map((end) => photo(end));
  const untouched = photo("jpg", "untouched.jpg");
  const raw = { name: "raw.dng", mimeType: "", buffer: Buffer.from(`II*\0${camera}`) };

  await context.setOffline(true);
  await page.getByLabel("Attach files").setInputFiles([untouched, raw, ...photos]);
  await expect(page.getByText("Location and camera data removed")).toHaveCount(5);
  await expect(page.getByText("That cannot be removed here")).toHaveCount(1);
  await page.getByLabel("Send the untouched file: untouched.jpg").click();
  await expect(page.getByText("Goes untouched")).toHaveCount(1);
  await expect(page.getByText("2 of these files may show where they were made")).toBeInViewport();
  await screenshot(page, "photo-tray");
  await expectAccessible(page);
  await context.setOffline(false);
  await button(page, "Send").click();

  for (const { name, buffer } of photos) {
    const sent = await download(page, name);
    expect(sent.includes(camera), name).toBe(false);
    expect(await drawn(page, sent), name).toEqual(await drawn(page, buffer));
  }
  expect(await download(page, untouched.name)).toEqual(untouched.buffer);
  await expect(log(page).getByRole("img", { name: "photo.jpg" })).toHaveJSProperty("naturalHeight", 320);

  await button(page, "View photo.jpg").click();
  const viewed = page.getByRole("dialog").getByRole("img");
  await expect(viewed).toHaveAttribute("src", /^blob:/);
  await expect(viewed).toHaveJSProperty("naturalHeight", 320);
  await screenshot(page, "photo-viewer");
  await page.goBack();
  await expect(page.getByRole("dialog")).toBeHidden();
  await expect(page).toHaveURL(`/chat/${chat.id}`);
  await expect(composer(page)).toBeVisible();

  await visit(page, "/files");
  await page.getByLabel("Upload").setInputFiles(photos[0]);
  expect(await download(page, "photo.jpg")).toEqual(photos[0].buffer);
});

test("a picture of too many pixels is a plain file, whatever its sender declares", async ({
  join,
  enrol,
  screenshot,
}) => {
  const [{ page, session }, other] = [await join("Baker"), await enrol("Tutor")];
  const chat = await openDirect(other.session, person(session.member.id));
  await visit(page, `/chat/${chat.id}`);
  await page.evaluate(() => {
    const decode = createImageBitmap;
    window.decoded = [];
    window.createImageBitmap = (file) => (window.decoded.push(file.name), decode(file));
  });
  await page.getByLabel("Attach files").setInputFiles([
    { name: "huge.png", mimeType: "image/png", buffer: huge },
    { name: "small.png", mimeType: "image/png", buffer: blackPng(8) },
  ]);
  await button(page, "Send").click();
  expect(await download(page, "huge.png")).toEqual(huge);
  await expect(page.getByRole("button", { name: /^View / })).toHaveAccessibleName("View small.png");
  expect(await page.evaluate(() => window.decoded)).toEqual(["small.png"]);

  const attachments = [
    await uploadPicture(other.session, { name: "huge inside.jpg", mimeType: "image/jpeg", buffer: huge }),
    await uploadPicture(
      other.session,
      { name: "huge preview.png", mimeType: "image/png", buffer: blackPng(8) },
      blackPng(8000),
    ),
  ];
  await sendMessage(other.session, chat, { text: "", attachments });
  await expect(button(page, "Download huge preview.png")).toBeVisible();
  await expect(page.getByRole("img", { name: "huge preview.png" })).toHaveCount(0);
  await button(page, "View huge inside.jpg").click();
  await expect(page.getByText("more than 52 million pixels")).toBeVisible();
  await expect(page.getByRole("dialog").locator("img")).toHaveCount(0);
  await expect(button(page, "Download")).toBeEnabled();
  await screenshot(page, "photo-too-large");
});

test("a photo without text is reported, and the moderators see it after it is deleted", async ({
  join,
  enrol,
  admin,
  screenshot,
}) => {
  const [{ page, session }, sender, moderator] = [await join("Baker"), await enrol("Tutor"), await admin()];
  const chat = await openDirect(sender.session, person(session.member.id));
  const attachments = [
    await uploadPicture(sender.session, photo("jpg")),
    await uploadPicture(sender.session, photo("png")),
  ];
  // The second file is spoiled, which must not stop the report.
  attachments[1].digests = attachments[0].digests;
  const { id } = await sendMessage(sender.session, chat, { text: "", attachments });

  await visit(page, `/chat/${chat.id}`);
  await page.setViewportSize({ width: 360, height: 740 });
  await log(page).getByRole("button", { name: "Actions" }).click();
  await page.getByRole("menuitem", { name: "Report" }).click();
  await expect(page.getByRole("heading", { name: "Report this message" })).toBeInViewport();
  await screenshot(page, "photo-report");
  await expectAccessible(page);
  await button(page, "Send to the moderators").click();
  await expect(page.getByText("with only the name and any preview of 1 file")).toBeVisible();
  await sender.session.api.chat.deleteForEveryone.mutate({ conversationId: chat.id, id });

  const [report] = (await session.api.board.listPrivate.query({})).posts;
  await visit(moderator.page, `/board/private/${report.id}`);
  expect(await download(moderator.page, "photo.jpg")).toEqual(photo("jpg").buffer);
  await expect(moderator.page.getByRole("img", { name: "photo.png" })).toBeVisible();
  await expect(moderator.page.getByText("The report has no copy of this file")).toHaveCount(1);
  await screenshot(moderator.page, "photo-reported");
});
