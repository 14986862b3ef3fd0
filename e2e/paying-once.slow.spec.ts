/** Paying as an impatient member does: with double taps, Back and a poor connection. */
import { openDirect } from "@/client/chat/conversations";
import { refundOrder } from "@/client/ledger/order";
import { pay, sendOrder } from "@/client/ledger/pay";
import { readPayment, readStatement } from "@/client/ledger/payments";
import { orderForRequest, readRequest, requestPayment } from "@/client/ledger/requests";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import { team } from "@/protocol/party";
import { balanceOf, partyOf } from "@/testing/ledger";
import { button, field, link, press } from "./controls";
import { expect, test } from "./fixtures";
import { fillTransfer } from "./pay-form";
import { visit } from "./visit";

const phone = { width: 360, height: 740 };
const making = "**/payments.make*";

async function pick(page, menu, item) {
  await page.getByRole("button", { name: menu }).click();
  await page.getByRole("menu").getByText(item, { exact: true }).click();
}

/** Taps a control, and the same spot again once `arrived` holds. The page's clock stands still between the two. */
async function tapTwice(page, control, arrived) {
  await control.hover();
  await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 1000);
  const tap = () => page.mouse.down().then(() => page.mouse.up());
  await tap();
  await expect(async () => {
    await page.clock.runFor(1);
    await arrived();
  }).toPass({ intervals: [50] });
  await tap();
  await page.clock.resume();
}

test("a double tap, Back and a cut connection never pay unseen or twice", async ({ join, enrol, screenshot }) => {
  const [{ page }, baker] = [await join("Gardener"), await enrol("Baker")];
  const paid = async () => (await readStatement(baker.session)).payments.map((line) => line.amountMinutes);
  async function review(amount) {
    await visit(page, "/pay");
    await fillTransfer(page, { name: baker.name, amount, description: "Bread" });
    await press(page, "Review");
  }
  await page.setViewportSize(phone);
  await page.clock.install();

  await test.step("a double tap on Review only reviews, and the browser's Back keeps the form", async () => {
    await visit(page, "/pay");
    await fillTransfer(page, { name: baker.name, amount: "3", description: "Bread" });
    // Both buttons are put on one spot, as they are on many a phone.
    await page.locator("main").evaluate((main) => {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync("[type=submit] { position: fixed; top: 300px; left: 20px; width: 200px; z-index: 50 }");
      main.ownerDocument.adoptedStyleSheets = [sheet];
    });
    await tapTwice(page, button(page, "Review"), async () => expect(await button(page, "Pay").count()).toBe(1));
    await expect(button(page, "Back")).toBeEnabled();
    await page.goBack();
    await expect(field(page, "Amount")).toHaveValue("3");
    await page.evaluate(() => (document.adoptedStyleSheets = []));
    expect(await paid()).toEqual([]);
  });

  await test.step("there is no way back while a payment is on its way", async () => {
    let route;
    await page.route(making, (held) => void (route = held), { times: 1 });
    await press(page, "Review", "Pay");
    await expect.poll(() => route !== undefined).toBe(true);
    await expect(button(page, "Back")).toBeDisabled();
    await page.goBack();
    await expect(button(page, "Pay")).toBeVisible();
    await route.fetch();
    await route.abort();
  });

  await test.step("a correction after a lost answer is not paid as well", async () => {
    await press(page, "Back");
    await field(page, "Amount").fill("2");
    await press(page, "Review", "Pay");
    await expect(page.getByText("Your earlier try went through")).toBeVisible();
    await screenshot(page, "earlier-try");
    await link(page, "See what was sent").click();
    await expect(page.getByText("3:00", { exact: true })).toBeVisible();
    expect(await paid()).toEqual([180]);
  });

  await test.step("a payment that is made again leaves nothing to finish", async () => {
    await visit(page, "/payments");
    await expect(page.getByText(`Your payment of 3:00 to ${baker.name} went through.`)).toBeVisible();
    await press(page, "Dismiss");
    await expect(button(page, "Dismiss")).toBeHidden();
    await review("1");
    await page.route(making, (route) => route.abort(), { times: 1 });
    await press(page, "Pay");
    await expect(page.getByText("It is safe to try again")).toBeVisible();
    await expect(button(page, "Pay")).toBeInViewport({ ratio: 1 });
    await press(page, "Back", "Review", "Pay");
    await page.waitForURL("/payments");
    await expect(page.getByText("1:00").first()).toBeVisible();
    await expect(button(page, "Finish it")).toHaveCount(0);
    expect(await paid()).toEqual([60, 180]);
  });
});

test("a double tap on Decline declines one request, and a refunded one says so", async ({ join, enrol }) => {
  const [{ page, session }, baker] = [await join("Gardener"), await enrol("Baker")];
  await page.setViewportSize(phone);
  await page.clock.install();
  const ask = (text) => requestPayment(baker.session, { payer: partyOf(session), amountMinutes: 5, text });
  const [id] = [await ask("Rye"), await ask("Oat")];
  await visit(page, "/requests");
  const decline = button(page, "Decline");
  await expect(decline).toHaveCount(2);
  await tapTwice(page, decline.first(), async () => expect(await decline.count()).toBe(1));

  const order = orderForRequest((await readRequest(session, id)).request);
  await sendOrder(session, order);
  await sendOrder(baker.session, refundOrder(await readPayment(baker.session, order[0].id)));
  await expect(page.getByText("Paid, then refunded")).toBeVisible();
  await expect(page.getByText("Declined")).toHaveCount(1);
});

test("an order that outlives its form is not repeated unawares", async ({ join, enrol, screenshot }) => {
  const [{ page, session }, baker] = [await join("Gardener"), await enrol("Baker")];
  const paid = async () => (await readStatement(baker.session)).payments.map((line) => line.amountMinutes);
  const asWell = page.getByRole("checkbox", { name: "Send this one as well" });
  await page.setViewportSize(phone);

  await test.step("a payment in a chat, corrected after its dialog was closed", async () => {
    await visit(page, `/chat/${(await openDirect(session, partyOf(baker.session))).id}`);
    async function payInChat(amount) {
      await pick(page, "Pay or ask for hours", "Pay hours");
      await field(page, "Amount").fill(amount);
      await press(page, "Review", "Pay");
    }
    await page.route(making, (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await payInChat("0:30");
    await expect(page.getByText("It is safe to try again")).toBeVisible();
    await press(page, "Close");
    await payInChat("0:20");
    await expect(page.getByText("Your earlier payment of 0:30 went through")).toBeVisible();
    await expect(button(page, "Pay")).toBeDisabled();
    await screenshot(page, "unanswered");
    expect(await paid()).toEqual([30]);
    await asWell.check();
    await page.route(making, (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await press(page, "Pay");
    await expect(page.getByText("It is safe to try again")).toBeVisible();
    await expect(page.getByText("This one has not been sent")).toBeHidden();
    await press(page, "Pay");
    await expect(button(page, "Pay")).toBeHidden();
    expect(await paid()).toEqual([20, 30]);
  });

  await test.step("a request that is waiting already", async () => {
    await requestPayment(session, { payer: partyOf(baker.session), amountMinutes: 13, text: "Weeding" });
    await visit(page, "/requests/new");
    await fillTransfer(page, { label: "From", name: baker.name, amount: "0:13", description: "Weeding" });
    await press(page, "Review", "Send request");
    await expect(page.getByText("An identical request for 0:13 is already waiting")).toBeVisible();
    expect(await baker.session.api.requests.waiting.query({})).toBe(1);
  });

  await test.step("finishing the form's own payment finishes the form", async () => {
    await visit(page, "/pay");
    await fillTransfer(page, { name: baker.name, amount: "0:05", description: "Rolls" });
    await press(page, "Review");
    await page.context().setOffline(true);
    await press(page, "Pay");
    await expect(page.getByText("It is safe to try again")).toBeVisible();
    await press(page, "Back");
    await page.context().setOffline(false);
    await press(page, "Finish it", "Pay");
    await page.waitForURL("/payments");
    expect(await paid()).toEqual([5, 20, 30]);
  });
});

test("an organisation's chosen account is kept, and a removed treasurer pays nothing of their own", async ({
  server,
  join,
  screenshot,
}) => {
  const [manager, { page, session, name }] = [await server.admin(), await join("Treasurer")];
  const [id, accountId] = [await createOrganisation(manager, { name: "Tool Shed" }), crypto.randomUUID()];
  await setRole(manager, id, session.member.id, "treasurer");
  await manager.api.organisations.saveAccount.mutate({ id, accountId, name: "Repairs" });

  await visit(page, "/payments");
  await pick(page, "Acting for", "Tool Shed");
  await field(page, "Account").selectOption(accountId);
  await press(page, "Pay link");
  await expect(page.getByRole("textbox", { name: "Link", exact: true })).toHaveValue(new RegExp(accountId));
  await press(page, "Close");
  await link(page, "Ask").click();
  await expect(page.getByRole("heading", { name: "Ask to be paid" })).toBeVisible();
  await expect(field(page, "Account")).toHaveValue(accountId);

  await page.goto(`/pay?to=${manager.member.id}&amount=1`);
  await expect(field(page, "Account")).toHaveValue(accountId);
  await press(page, "Review");
  await expect(page.getByText("Tool Shed · Repairs")).toBeVisible();
  await setRole(manager, id, session.member.id, null);
  await expect(page.getByText("You can no longer act for")).toBeVisible();
  await expect(button(page, "Review")).toHaveCount(0);
  await screenshot(page, "role-lost");
  await press(page, `Start again as ${name}`);
  await expect(button(page, "Review")).toBeVisible();
  expect([await balanceOf(session), await balanceOf(manager, team(id))]).toEqual([0, 0]);
});

test("the statement filters by a typed name, and prints its filters and balances", async ({
  server,
  join,
  enrol,
  screenshot,
}) => {
  const [{ page, session }, tutor, cook, stranger] = [
    await join("Gardener"),
    await enrol("Tutor"),
    await enrol("Cook"),
    await enrol("Stranger"),
  ];
  await pay(session, { to: partyOf(tutor.session), amountMinutes: 30, text: "Lesson" });
  await pay(session, { to: partyOf(cook.session), amountMinutes: 15, text: "Soup" });
  const { api } = await server.admin();
  for (const gone of [tutor, stranger]) await api.admin.deactivate.mutate({ memberId: gone.session.member.id });

  await visit(page, "/payments");
  await press(page, "Filter");
  const other = page.getByRole("combobox", { name: "With" });
  async function filterBy(name) {
    await other.fill(name);
    await other.press("Escape");
    await press(page, "Apply");
  }
  await filterBy(stranger.name);
  await expect(page.getByText("Choose a name from the list")).toBeVisible();
  await filterBy(tutor.name.toLowerCase());
  await expect(page.getByText("Soup")).toBeHidden();
  await expect(page.getByText("Lesson")).toBeVisible();

  await field(page, "First day").fill("2998-01-01");
  await press(page, "Apply");
  await expect(page.getByText("No payments match")).toBeVisible();
  await pick(page, "Export", "Printable statement");
  await expect(page.getByRole("definition")).toContainText([tutor.name, "−0:45", "0:00", "0:00", "−0:45"]);
  await screenshot(page, "quiet-period");
  await page.goBack();
  await expect(other).toHaveValue(tutor.name);
  await expect(field(page, "First day")).toHaveValue("2998-01-01");
});

test("Block is offered in one's own chat with a member, and not in an organisation's", async ({ join, enrol }) => {
  const [{ page, session }, baker] = [await join("Gardener"), await enrol("Baker")];
  const club = team(await createOrganisation(session, { name: `Club of ${baker.name}` }));
  for (const [as, offers] of [
    [partyOf(session), 1],
    [club, 0],
  ]) {
    await visit(page, `/chat/${(await openDirect(session, partyOf(baker.session), as)).id}`);
    await press(page, "Chat options");
    await expect(page.getByRole("menuitem").first()).toBeVisible();
    await expect(page.getByRole("menuitem", { name: "Block" })).toHaveCount(offers);
  }
});
