import path from "node:path";
import { openDirect } from "../client/chat/conversations";
import { sendMessage } from "../client/chat/messages";
import { deleteAccount } from "../client/own-data/delete-account";
import { person } from "../protocol/party";
import { entriesIn, textsIn } from "../testing/chat";
import { expectAccessible } from "./accessibility";
import { actOn, bubble, chatNamed, composer, log, send, write } from "./chat-steps";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

const photo = path.join(import.meta.dirname, "../testing/pictures/photo-with-location.jpg");
const button = (page, name: string) => page.getByRole("button", { name, exact: true });

/** A member whose browser shows their chat with Baker. */
async function inChat(join, enrol) {
  const [gardener, baker] = [await join("Gardener"), await enrol("Baker")];
  const chat = await openDirect(gardener.session, person(baker.session.member.id));
  await visit(gardener.page, `/chat/${chat.id}`);
  await expect(composer(gardener.page)).toBeVisible();
  return { ...gardener, baker, chat };
}

test("a photo waits in a draft, and with other changes for the network", async ({ join, enrol, screenshot }) => {
  const { page, context, session, baker, chat } = await inChat(join, enrol);
  const received = () => textsIn(baker.session, chat);
  const pending = log(page).getByRole("img", { name: "Pending" });
  await send(page, "To edit");
  await send(page, "To delete");

  await test.step("a draft keeps its photo across leaving the chat and a reload", async () => {
    const remove = button(page, "Remove photo-with-location.jpg");
    await page.getByLabel("Attach files").setInputFiles(photo);
    await expect(remove).toBeVisible();
    await visit(page, "/members");
    await visit(page, `/chat/${chat.id}`);
    await page.getByRole("checkbox", { name: /photo-with-location/ }).check();
    await expect(remove).toBeVisible();
    await page.reload();
    await remove.click();
    await expect(page.getByRole("list", { name: "Attachments" })).toHaveCount(0);
    await expect.poll(() => session.api.files.allowance.query()).toMatchObject({ usedBytes: 0 });
  });

  await test.step("offline, a photo, an edit, a reaction and a deletion show at once", async () => {
    await context.setOffline(true);
    await page.getByLabel("Attach files").setInputFiles(photo);
    await write(page, "The apple tree");
    await actOn(page, "To edit", "Edit");
    await composer(page).fill("Edited offline");
    await composer(page).press("Enter");
    await actOn(page, "Edited offline", "React");
    await button(page, "👍").click();
    await actOn(page, "To delete", "Delete for everyone");
    await button(page, "Delete").click();
    await expect(log(page).getByText("This message was deleted")).toBeVisible();
    await expect(pending).toHaveCount(3);
    await screenshot(page, "outbox-offline");
    await expectAccessible(page);
  });

  await test.step("they outlast a reload, and go once from two tabs", async () => {
    await context.route(/files\.beginUpload/, (route) => route.abort());
    await context.setOffline(false);
    await page.reload();
    await expect(bubble(page, "Edited offline").getByRole("button", { name: /^👍 from/ })).toBeVisible();
    await expect(log(page).getByText("photo-with-location.jpg")).toBeVisible();
    const secondTab = await context.newPage();
    await secondTab.goto(page.url());
    await expect(bubble(secondTab, "Edited offline")).toBeVisible();
    expect(await received()).toEqual(["To edit", "To delete"]);

    await context.unrouteAll();
    await expect.poll(received).toEqual(["Edited offline", "deleted", "The apple tree"]);
    for (const tab of [page, secondTab]) {
      await expect(log(tab).getByRole("img", { name: "Pending" })).toHaveCount(0);
      await expect(tab.getByRole("list", { name: "Attachments" })).toHaveCount(1);
    }
    const [edited, , pictured] = await entriesIn(baker.session, chat);
    expect(edited).toMatchObject({ opened: { revision: 1 }, reactions: [{ emoji: "👍" }] });
    const [{ sizeBytes, thumbnail }] = pictured.opened.content.attachments;
    expect(thumbnail).toBeDefined();
    expect(await session.api.files.allowance.query()).toMatchObject({ usedBytes: sizeBytes });
    await secondTab.close();
  });
});

test("a plain message that is refused stays after a reload, and goes encrypted when asked", async ({
  join,
  enrol,
  server,
  screenshot,
}) => {
  const { page } = await inChat(join, enrol);
  await server.configure({ encryptionByKind: { message: "optional" } });
  await page.reload();
  await page.getByRole("checkbox", { name: "Do not encrypt this" }).click();
  await button(page, "Do not encrypt").click();
  await expect(page.getByRole("checkbox", { name: "Do not encrypt this" })).toBeChecked();
  await server.configure({ encryptionByKind: {} });
  await write(page, "Meant to be plain");
  await expect(log(page).getByRole("alert")).toContainText("now requires messages to be encrypted");
  await expect(page.getByRole("checkbox", { name: "Do not encrypt this" })).toBeHidden();
  await screenshot(page, "outbox-refused");
  await page.reload();
  await send(page, "Not held back");
  await button(page, "Send encrypted").click();
  await expect(bubble(page, "Meant to be plain")).not.toContainText("Not encrypted");
});

test("what is refused stays until it is discarded", async ({ join, enrol, screenshot }) => {
  const { page, session, baker } = await inChat(join, enrol);
  await send(page, "Not held back");

  await test.step("a refused edit keeps its text until it is discarded", async () => {
    await baker.session.api.chat.setBlocked.mutate({ memberId: session.member.id, blocked: true });
    await actOn(page, "Not held back", "Edit");
    await composer(page).fill("Never arrives");
    await composer(page).press("Enter");
    const refused = page.getByRole("list", { name: "Changes that were not made" });
    await expect(refused).toContainText("Never arrives");
    await expect(bubble(page, "Not held back")).toBeVisible();
    await screenshot(page, "outbox-refused-edit");
    await button(page, "Discard").click();
    await expect(refused).toBeHidden();
  });

  await test.step("a sentence takes the composer's place once the other account is deleted", async () => {
    await write(page, "Turned away");
    await expect(button(page, "Take back")).toBeVisible();
    await deleteAccount(baker.session, baker);
    await expect(page.getByText("account has been deleted, so you can no longer write")).toBeVisible();
    await expect(composer(page)).toBeHidden();
    await button(page, "Discard").click();
    await expect(page.getByText("Turned away")).toHaveCount(0);
  });
});

test("a phone types a second line, and reads on from the first unread message", async ({
  enrol,
  resume,
  screenshot,
}) => {
  const [gardener, baker] = [await enrol("Gardener"), await enrol("Baker")];
  const chat = await openDirect(baker.session, person(gardener.session.member.id));
  const viewport = { width: 360, height: 740 };
  const { page, context } = await resume(gardener, { viewport, isMobile: true, hasTouch: true });
  await visit(page, `/chat/${chat.id}`);

  await composer(page).fill("One");
  await composer(page).press("Enter");
  await composer(page).pressSequentially("Two");
  await button(page, "Send").tap();
  await expect.poll(() => textsIn(baker.session, chat)).toEqual(["One\nTwo"]);

  const unread = async () => (await gardener.session.api.chat.conversation.query({ conversationId: chat.id })).unread;
  async function receive(name: string, count: number) {
    for (let number = 1; number <= count; number++)
      await sendMessage(baker.session, chat, { text: `${name} ${number}.` });
  }
  async function expectToStartAt(name: string, count: number) {
    await expect(log(page).getByText(`${count} unread messages`)).toBeInViewport();
    await expect(bubble(page, `${name} 1.`)).toBeInViewport();
    await expect.poll(unread).toBeLessThan(count);
    const read = count - (await unread());
    await expect(bubble(page, `${name} ${read}.`)).toBeInViewport();
    await expect(bubble(page, `${name} ${read + 3}.`)).not.toBeInViewport();
  }
  async function expectToFinishAt(text: string) {
    await expect(bubble(page, text)).toBeInViewport();
    await expect.poll(unread).toBe(0);
  }
  const setHidden = (hidden: boolean) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);

  await test.step("while the member watches, the chat follows", async () => {
    for (let number = 1; number <= 15; number++) {
      await sendMessage(baker.session, chat, { text: `Live ${number}.` });
      await expect(bubble(page, `Live ${number}.`)).toBeInViewport({ ratio: 0.9 });
    }
    await expectToFinishAt("Live 15.");
  });

  await test.step("on waking", async () => {
    await setHidden(true);
    await context.setOffline(true);
    await receive("Asleep", 40);
    await context.setOffline(false);
    await setHidden(false);
    await expectToStartAt("Asleep", 40);
    await screenshot(page, "waking");
    await button(page, "Show latest").tap();
    await expectToFinishAt("Asleep 40.");
  });

  await test.step("on opening, with more unread than one page holds", async () => {
    await visit(page, "/chat");
    await receive("Away", 70);
    await chatNamed(page, baker.name).tap();
    await expectToStartAt("Away", 70);
    await expect(async () => {
      await log(page).evaluate((element) => element.scrollBy(0, element.clientHeight));
      expect(await unread()).toBe(0);
    }).toPass({ intervals: [100] });
    await expectToFinishAt("Away 70.");
  });
});
