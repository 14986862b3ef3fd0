import { type ChatRef, openDirect } from "../client/chat/conversations";
import { sealMessage, sendMessage } from "../client/chat/messages";
import type { Session } from "../client/session";
import { fromBase64 } from "../protocol/bytes";
import { limits } from "../protocol/limits";
import { person } from "../protocol/party";
import type { ServerProcess } from "../testing/server-process";
import { bubble, chatNamed, log, send } from "./chat-steps";
import { expect, test } from "./fixtures";

const count = 10_000;

/** Seals "Note 1." and onwards with the real client and stores them in bulk, ten minutes apart. Gives their ids. */
async function fill(server: ServerProcess, session: Session, chat: ChatRef): Promise<string[]> {
  const sealed = [await sealMessage(session, chat, { text: "Note 1." })];
  while (sealed.length < count) {
    const length = Math.min(100, count - sealed.length);
    const texts = Array.from({ length }, (_, index) => `Note ${sealed.length + index + 1}.`);
    sealed.push(...(await Promise.all(texts.map((text) => sealMessage(session, chat, { text })))));
  }
  const ids = sealed.map(({ id }) => id);
  await server.query(
    `WITH counted AS (UPDATE "Conversation" SET "lastChange" = $5 WHERE id = $1)
     INSERT INTO "Message" (id, "conversationId", position, change, type, "authorId", body, "createdAt")
     SELECT id, $1, n, n, 'text', $2, body, now() - ($5 - n) * interval '10 minutes'
     FROM unnest($3::uuid[], $4::bytea[]) WITH ORDINALITY AS sealed (id, body, n)`,
    [chat.id, session.member.id, ids, sealed.map(({ body }) => Buffer.from(fromBase64(body))), count],
  );
  return ids;
}

test("10,000 messages: the list keeps its place, draws a screenful, and jumps", async ({
  join,
  server,
  screenshot,
}) => {
  const { page, session } = await join("Baker");
  const chat = await openDirect(session, person(session.member.id));
  const ids = await fill(server, session, chat);
  await sendMessage(session, chat, { text: "About that early one", replyToId: ids[299] });
  const scrollToTop = () => log(page).evaluate((element) => element.scrollTo(0, 0));
  const heightPx = () => log(page).evaluate((element) => element.scrollHeight);
  const drawn = () => log(page).getByRole("article").count();

  await test.step("a first visit loads under 300 KB of compressed JavaScript", async () => {
    await page.reload();
    await expect(chatNamed(page, "Note to self")).toContainText("About that early one");
    const sizes = await page.evaluate(() =>
      performance
        .getEntriesByType("resource")
        .flatMap((file) => (/\.js\b/.test(file.name) ? file.encodedBodySize : [])),
    );
    console.info(`JavaScript at /chat: ${sizes.reduce((sum, size) => sum + size)} bytes`);
    expect(sizes).not.toContain(0);
    expect.soft(sizes.reduce((sum, size) => sum + size)).toBeLessThan(300_000);
  });

  await chatNamed(page, "Note to self").click();
  await expect(bubble(page, "About that early one")).toBeInViewport();

  await test.step("a reply leads to its message, and sending leads back", async () => {
    await page.getByRole("button", { name: "In reply to" }).click();
    await expect(bubble(page, "Note 300.")).toBeInViewport();
    await screenshot(page, "chat-jump");
    await send(page, "Back at the end");
    await expect(bubble(page, "Back at the end")).toBeInViewport();
  });

  await test.step("an older page arrives without moving what is on the screen", async () => {
    const { promise: released, resolve: release } = Promise.withResolvers<void>();
    await page.route(/chat\.history/, (route) => released.then(() => route.continue()));
    const nearTop = bubble(page, `Note ${count - limits.pageSize + 5}.`);
    await expect(async () => {
      await scrollToTop();
      await expect(nearTop).toBeInViewport({ timeout: 1000 });
    }).toPass();
    const [before, place] = [await heightPx(), await nearTop.boundingBox()];
    release();
    await expect.poll(heightPx).toBeGreaterThan(before * 1.5);
    await expect.poll(async () => Math.abs((await nearTop.boundingBox()).y - place.y)).toBeLessThan(12);
    await page.unrouteAll();
  });

  await test.step("scrolling back reaches the first, with few rows drawn", async () => {
    await expect(async () => {
      await scrollToTop();
      expect(await bubble(page, "Note 1.").count()).toBe(1);
    }).toPass({ intervals: [50] });
    await expect(log(page).getByRole("heading").first()).toBeAttached();
    expect(await heightPx()).toBeGreaterThan(count * 30);
    expect(await drawn()).toBeLessThan(90);
    await page.getByRole("button", { name: "Show latest" }).click();
    await expect(bubble(page, "Back at the end")).toBeInViewport();
    expect(await drawn()).toBeLessThan(90);
  });

  await page.goto(`/chat/${chat.id}?message=${ids[4999]}`);
  await expect(bubble(page, "Note 5000.")).toBeInViewport();
});
