import path from "node:path";
import type { Page } from "@playwright/test";
import { encode } from "uqr";
import { openDirect } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import { person } from "@/protocol/party";
import { emailOf } from "@/testing/members";
import { createServerProcess } from "@/testing/server-process";
import { expectAccessible } from "./accessibility";
import { bubble, chatNamed, composer, log, send, write } from "./chat-steps";
import { press } from "./controls";
import { expect, test } from "./fixtures";
import { fillTransfer } from "./pay-form";
import { fillSignIn } from "./sign-in-form";

const partyOf = ({ session }) => person(session.member.id);
const notice = (page: Page, text: string | RegExp) => page.getByRole("status").filter({ hasText: text });
const safety = (page: Page) =>
  page.locator("section").filter({ has: page.getByRole("heading", { name: "Safety number" }) });
const lost = "Written for keys from before a reset";

/** Within the app, so that what the tab knows has to keep up by itself. */
const visit = (page: Page, name: string) =>
  page.getByRole("navigation", { name: "Main" }).getByRole("link", { name }).click();

async function openChat(page: Page, name: string) {
  await visit(page, "Chat");
  await chatNamed(page, name).click();
  await expect(page.getByRole("heading", { name })).toBeVisible();
}

async function reviewPayment(page: Page, name: string, description: string) {
  await page.goto("/pay");
  await fillTransfer(page, { name, amount: "1", description });
  await press(page, "Review");
}

test.use({ ownServer: {} });

test("after a reset with nothing a member chats and pays at once, and the other side accepts, gives back and verifies", async ({
  page: gardenerPage,
  join,
  server,
  screenshot,
}) => {
  test.slow();
  const gardener = { session: await server.join("Gardener"), page: gardenerPage };
  const baker = await join("Baker");
  const chat = await openDirect(baker.session, partyOf(gardener));
  await sendMessage(baker.session, chat, { text: "The loaf is ready" });
  await pay(baker.session, { to: partyOf(gardener), amountMinutes: 30, text: "Weeding" });
  const choir = await createGroup(baker.session, { name: "Choir", parties: [partyOf(gardener)] });
  await sendMessage(baker.session, choir, { text: "We sing at seven" });
  for (const { session } of [gardener, baker]) session.close();
  const dialog = baker.page.getByRole("dialog", { name: "New keys: Gardener" });

  await test.step("the old keys were verified", async () => {
    await baker.page.clock.setSystemTime(new Date("2041-01-01"));
    await baker.page.goto(`/members/${gardener.session.member.id}`);
    await press(baker.page, "Mark as verified");
    await expect(safety(baker.page).getByText("Verified", { exact: true })).toBeVisible();
    await baker.page.goto("about:blank");
  });

  await test.step("the reset, with nobody else online", async () => {
    const { page } = gardener;
    const issued = await server.run(["reset-link", emailOf("Gardener")]);
    expect(issued).toMatchObject({ code: 0 });
    await page.goto(issued.stdout.trim());
    await page.getByLabel("New password", { exact: true }).fill("a quite different password");
    await page.getByLabel("I understand what I will lose").check();
    await press(page, "Start afresh", "I have saved it");
    await page.waitForURL("/chat");
    await reviewPayment(page, "Baker", "Rye bread");
    await press(page, "Pay");
    await expect(page.getByRole("status", { name: "Balance", exact: true })).toHaveText("−0:30");
    await expect(page.getByRole("table")).toContainText(new RegExp(`Rye bread.*${lost}`));
    await screenshot(page, "reset-statement");
    await openChat(page, "Baker");
    await send(page, "I lost my password");
    await expect(log(page).getByText(lost)).toHaveCount(2);
    await screenshot(page, "reset-chat");
  });

  await test.step("the other side can neither write nor pay before accepting", async () => {
    const { page } = baker;
    await page.goto("/chat");
    await expect(notice(page, "New keys: Gardener")).toBeVisible();
    await openChat(page, "Gardener");
    await expect(bubble(page, "I lost my password")).toContainText("New keys, not yet accepted");
    await write(page, "Is that you?");
    await expect(log(page).getByRole("alert")).toContainText("has new keys");
    await expect(page.getByRole("button", { name: "Review keys" })).toHaveCount(1);
    await screenshot(page, "changed-chat");
    await expectAccessible(page);

    await press(page, "Only you and Gardener can read this");
    const reader = page.getByRole("dialog").getByRole("listitem").filter({ hasText: "Gardener" });
    await expect(reader).toContainText("New keys");
    await expect(reader).not.toContainText("Verified");
    await press(page.getByRole("dialog"), "Close");

    await reviewPayment(page, "Gardener", "Pruning");
    await press(page, "Pay");
    await expect(page.getByRole("alert").filter({ hasText: "has new keys" })).toBeVisible();
    await screenshot(page, "changed-pay");
    await expect(log(gardener.page)).not.toContainText(/Is that you|Pruning/);
  });

  await test.step("accepting sends what waited, and history comes back only when given", async () => {
    const { page } = baker;
    await press(notice(page, "Writing here is paused"), "Review keys");
    await expect(dialog).toContainText("someone posing as them");
    await screenshot(page, "review-keys");
    await press(dialog, "Accept new keys");
    await expect(bubble(gardener.page, "Is that you?")).toBeVisible();
    await expect(dialog.getByRole("button", { name: "Give them back our history" })).toBeVisible();
    await expect(log(gardener.page).getByText(lost)).toHaveCount(2);
    await screenshot(page, "give-back");
    await expectAccessible(page);
    await press(dialog, "Give them back our history");
    await expect(dialog).toContainText("can read your shared history again");
    await expect(log(gardener.page)).toContainText(/The loaf is ready.*Weeding/);
    await press(dialog, "Done");
    await press(page, "Pay");
    await expect(log(gardener.page)).toContainText("Pruning");

    await screenshot(page, "readmit");
    await press(page, "Let them back in");
    await expect(notice(page, "locked out")).toBeHidden();
    await openChat(gardener.page, "Choir");
    await expect(bubble(gardener.page, "We sing at seven")).toBeVisible();
    await send(gardener.page, "Back again");
  });

  await test.step("safety numbers", async () => {
    const { page } = baker;
    const number = (side: Page) => safety(side).getByText(/^(\d{5}\s*){12}$/);
    const pageOf = ({ session }) => `${server.url}/members/${session.member.id}`;
    await gardener.page.goto(pageOf(baker));
    const digits = (await number(gardener.page).innerText()).replace(/\s/g, "");
    const link = `${pageOf(gardener)}#safety=${digits}`;
    const drawn = await safety(gardener.page).getByRole("img", { name: "QR code" }).locator("path").getAttribute("d");
    const squares = [...drawn.matchAll(/M(\d+) (\d+)/g)].map(([, x, y]) => [Number(x), Number(y)]);
    const expected = encode(link, { border: 4 }).data.flatMap((row, y) =>
      row.flatMap((dark, x) => (dark ? [[x, y]] : [])),
    );
    expect(squares).toEqual(expected);

    await page.goto(`${pageOf(gardener)}#safety=${"0".repeat(digits.length)}`);
    await expect(safety(page).getByText("does not match")).toBeInViewport();
    await expect(page.getByRole("button", { name: "Mark as verified" })).toBeDisabled();
    await page.goto(link);
    await expect(safety(page).getByText("The code that you opened matches")).toBeInViewport();
    await press(page, "Mark as verified");
    await expect(page.getByRole("button", { name: "Clear the mark" })).toBeVisible();
    await screenshot(page, "safety");
    await expectAccessible(page);
  });

  await test.step("wiped storage loses neither history nor the mark", async () => {
    const { page, context } = baker;
    const devTools = await context.newCDPSession(page);
    await devTools.send("Storage.clearDataForOrigin", { origin: server.url, storageTypes: "indexeddb,local_storage" });
    await page.reload();
    await fillSignIn(page, baker.email, baker.password);
    await openChat(page, "Gardener");
    await expect(log(page)).toContainText(/The loaf is ready.*I lost my password.*Is that you\?/);
    await press(page, "Only you and Gardener can read this");
    await expect(page.getByRole("dialog").getByRole("listitem").filter({ hasText: "Gardener" })).toContainText(
      "Verified",
    );
    await screenshot(page, "readers");
  });
});

test("after a restore that undid a removal, nothing is sent until the member has read the warning", async ({
  join,
  server,
  screenshot,
}) => {
  const baker = await join("Baker");
  const { page, session } = baker;
  const tutor = { session: await server.join("Tutor") };
  const choir = await createGroup(session, { name: "Choir", parties: [partyOf(tutor)] });
  await sendMessage(session, choir, { text: "Before the backup" });
  const archive = path.join(server.dataDir, "..", "backup.tar.gz");
  const passphrase = "a passphrase for tests\n";
  expect(await server.run(["backup", archive, "--secrets"], passphrase)).toMatchObject({ code: 0 });

  await changeGroup(session, choir, [{ type: "remove", party: partyOf(tutor) }]);
  // From another device: this one might be left with it still in its outbox, and would rightly send it again.
  await sendMessage(session, choir, { text: "After the backup" });
  await openChat(page, "Choir");
  await expect(bubble(page, "After the backup")).toBeVisible();
  await page.goto("about:blank");
  server.closeSessions();
  await server.stop();

  const restored = await createServerProcess({ PORT: server.environment.PORT });
  try {
    expect(await restored.run(["restore", archive], passphrase)).toMatchObject({ code: 0 });
    await restored.start();
    await page.goto(`/chat/${choir.id}`);
    await fillSignIn(page, baker.email, baker.password);
    const warning = page.getByRole("alert").filter({ hasText: "The server has gone back in time" });
    await expect(warning).toContainText("Removals and password changes since the backup were undone");
    await write(page, "After the restore");
    await expect(log(page).getByRole("alert")).toContainText("older keys");
    await screenshot(page, "restored");
    await expectAccessible(page);

    await press(warning, "It was restored, continue");
    await expect(bubble(page, "After the restore")).toBeVisible();
    await expect(bubble(page, "Before the backup")).toBeVisible();
    await expect(bubble(page, "After the backup")).toBeHidden();
    await expect(page.getByRole("button", { name: "Only you and Tutor can read this" })).toBeVisible();
    await page.reload();
    await expect(composer(page)).toBeVisible();
    await send(page, "All is well");
    await expect(warning).toBeHidden();
  } finally {
    await restored.close();
  }
});
