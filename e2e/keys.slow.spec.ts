import type { Page } from "@playwright/test";
import { encode } from "uqr";
import { openDirect } from "@/client/chat/conversations";
import { createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import { person } from "@/protocol/party";
import { expectAccessible } from "./accessibility";
import { bubble, chatNamed, log, send, write } from "./chat-steps";
import { press } from "./controls";
import { expect, test } from "./fixtures";
import { fillTransfer } from "./pay-form";
import { fillSignIn } from "./sign-in-form";
import { visit } from "./visit";

const partyOf = ({ session }) => person(session.member.id);
const notice = (page: Page, text: string | RegExp) => page.getByRole("status").filter({ hasText: text });
const safety = (page: Page) =>
  page.locator("section").filter({ has: page.getByRole("heading", { name: "Safety number" }) });
const lost = "Written for keys from before a reset";

/** Within the app, so that what the tab knows has to keep up by itself. */
async function openChat(page: Page, name: string) {
  await visit(page, "/chat");
  await chatNamed(page, name).click();
  await expect(page.getByRole("heading", { name })).toBeVisible();
}

async function reviewPayment(page: Page, name: string, description: string) {
  await visit(page, "/pay");
  await fillTransfer(page, { name, amount: "1", description });
  await press(page, "Review");
}

test("after a reset with nothing a member chats and pays at once, and the other side accepts, gives back and verifies", async ({
  page: gardenerPage,
  enrol,
  join,
  server,
  screenshot,
}) => {
  test.slow();
  const gardener = { ...(await enrol("Gardener")), page: gardenerPage };
  const baker = await join("Baker");
  const chat = await openDirect(baker.session, partyOf(gardener));
  await sendMessage(baker.session, chat, { text: "The loaf is ready" });
  await pay(baker.session, { to: partyOf(gardener), amountMinutes: 30, text: "Weeding" });
  const choir = await createGroup(baker.session, { name: "Choir", parties: [partyOf(gardener)] });
  await sendMessage(baker.session, choir, { text: "We sing at seven" });
  for (const { session } of [gardener, baker]) session.close();
  const dialog = baker.page.getByRole("dialog", { name: `New keys: ${gardener.name}` });

  await test.step("the old keys were verified", async () => {
    await baker.page.clock.setSystemTime(new Date("2041-01-01"));
    await baker.page.goto(`/members/${gardener.session.member.id}`);
    await press(baker.page, "Mark as verified");
    await expect(safety(baker.page).getByText("Verified", { exact: true })).toBeVisible();
    await baker.page.goto("about:blank");
  });

  await test.step("the reset, with nobody else online", async () => {
    const { page } = gardener;
    const issued = await server.run(["reset-link", gardener.email]);
    expect(issued).toMatchObject({ code: 0 });
    await page.goto(issued.stdout.trim());
    await page.getByLabel("New password", { exact: true }).fill("a quite different password");
    await page.getByLabel("I understand what I will lose").check();
    await press(page, "Start afresh", "I have saved it");
    await page.waitForURL("/chat");
    await reviewPayment(page, baker.name, "Rye bread");
    await press(page, "Pay");
    await expect(page.getByRole("status", { name: "Balance", exact: true })).toHaveText("−0:30");
    await expect(page.getByRole("table")).toContainText(new RegExp(`Rye bread.*${lost}`));
    await screenshot(page, "reset-statement");
    await openChat(page, baker.name);
    await send(page, "I lost my password");
    await expect(log(page).getByText(lost)).toHaveCount(2);
    await screenshot(page, "reset-chat");
  });

  await test.step("the other side can neither write nor pay before accepting", async () => {
    const { page } = baker;
    await page.goto("/chat");
    await expect(notice(page, `New keys: ${gardener.name}`)).toBeVisible();
    await openChat(page, gardener.name);
    await expect(bubble(page, "I lost my password")).toContainText("New keys, not yet accepted");
    await write(page, "Is that you?");
    await expect(log(page).getByRole("alert")).toContainText("has new keys");
    await expect(page.getByRole("button", { name: "Review keys" })).toHaveCount(1);
    await screenshot(page, "changed-chat");
    await expectAccessible(page);

    await press(page, `Only you and ${gardener.name} can read this`);
    const reader = page.getByRole("dialog").getByRole("listitem").filter({ hasText: gardener.name });
    await expect(reader).toContainText("New keys");
    await expect(reader).not.toContainText("Verified");
    await press(page.getByRole("dialog"), "Close");

    await reviewPayment(page, gardener.name, "Pruning");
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
    await visit(gardener.page, pageOf(baker));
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
    await page.waitForURL(/\/members\//);
    await openChat(page, gardener.name);
    await expect(log(page)).toContainText(/The loaf is ready.*I lost my password.*Is that you\?/);
    await press(page, `Only you and ${gardener.name} can read this`);
    await expect(page.getByRole("dialog").getByRole("listitem").filter({ hasText: gardener.name })).toContainText(
      "Verified",
    );
    await screenshot(page, "readers");
  });
});
