import { openDirect } from "../client/chat/conversations";
import { sendMessage } from "../client/chat/messages";
import { person } from "../protocol/party";
import { fillHistory } from "../testing/chat-history";
import { bubble, chatNamed, log, send } from "./chat-steps";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

test("10,000 messages: the list keeps its place, draws a screenful, and jumps", async ({
  join,
  server,
  screenshot,
}) => {
  const { page, session } = await join("Baker");
  const chat = await openDirect(session, person(session.member.id));
  test.slow();
  const count = 10_000;
  const ids = await fillHistory(server, session, chat, count);
  await sendMessage(session, chat, { text: "About that early one", replyToId: ids[299] });
  const scrollToTop = () => log(page).evaluate((element) => element.scrollTo(0, 0));
  const heightPx = () => log(page).evaluate((element) => element.scrollHeight);
  const drawn = () => log(page).getByRole("article").count();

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
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await page.route(/chat\.history/, (route) => released.then(() => route.continue()));
    const oldest = log(page).getByRole("article").first();
    await expect(async () => {
      await scrollToTop();
      await expect(oldest).toBeInViewport({ ratio: 0.9, timeout: 1000 });
      expect(await log(page).evaluate((element) => element.scrollTop)).toBe(0);
    }).toPass();
    const nearTop = bubble(page, `Note ${Number(/Note (\d+)/.exec(await oldest.innerText())[1]) + 3}.`);
    const [before, place] = [await heightPx(), await nearTop.boundingBox()];
    release();
    await expect.poll(heightPx).toBeGreaterThan(before + 1000);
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

test("among thousands of messages, whose signatures workers check, a forged one is not found", async ({
  join,
  server,
}) => {
  const { page, session } = await join("Baker");
  const chat = await openDirect(session, person(session.member.id));
  const ids = await fillHistory(server, session, chat, 2000);
  // The signature's last byte but one. All the rest is sound, so only that check can refuse it.
  await server.query(
    `UPDATE "Message" SET body = set_byte(body, length(body) - 2, get_byte(body, length(body) - 2) # 1) WHERE id = $1`,
    [ids[10]],
  );
  await visit(page, "/search");
  await page.getByRole("searchbox", { name: "Search" }).fill("Note");
  await expect(page.getByRole("main").getByRole("status").filter({ hasText: "1,999 results" })).toBeVisible();
  expect(page.workers().length).toBeGreaterThan(0);
  await page.getByRole("searchbox", { name: "Search" }).fill("Note 11.");
  await expect(page.getByRole("main").getByRole("listitem").last()).toContainText("Note 111.");
});
