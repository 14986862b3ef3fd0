/** Parts of a page whose code comes later, on a connection that fails. */
import { openDirect } from "@/client/chat/conversations";
import { createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { partyOf } from "@/testing/ledger";
import { chatNamed, chatOption, composer } from "./chat-steps";
import { press } from "./controls";
import { expect, test } from "./fixtures";

test("a chat's dialogs open offline, and one whose code never came says so and recovers", async ({
  join,
  enrol,
  screenshot,
}) => {
  const [{ page, context, session }, baker] = [await join("Gardener"), await enrol("Baker")];
  await sendMessage(session, await openDirect(session, partyOf(baker.session)), { text: "Hello" });
  await createGroup(session, { name: "Allotment", parties: [partyOf(baker.session)] });
  const dialog = (name) => page.getByRole("dialog", { name });

  await test.step("the connection goes before the code is fetched ahead", async () => {
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 1000);
    // The visit so far may have fetched it already.
    await (await context.newCDPSession(page)).send("Network.clearBrowserCache");
    await page.reload();
    await expect(async () => {
      await page.clock.runFor(10);
      expect(await chatNamed(page, baker.name).count()).toBe(1);
    }).toPass({ intervals: [200] });
    await context.setOffline(true);
    await page.clock.resume();
    await press(page, "New chat");
    await expect(dialog("This cannot open just now")).toBeVisible();
    await screenshot(page, "not-loaded");
    await context.setOffline(false);
    await expect(dialog("New chat")).toBeVisible();
    await press(page, "Close");
  });

  await test.step("what was fetched ahead opens with no connection", async () => {
    const underWay = new Set();
    page.on("request", (request) => request.url().endsWith(".js") && underWay.add(request));
    page.on("requestfinished", (request) => underWay.delete(request));
    await page.reload();
    for (const name of ["Allotment", baker.name]) {
      await chatNamed(page, name).click();
      await expect(page.getByRole("heading", { name })).toBeVisible();
      await expect(composer(page)).toBeVisible();
    }
    await page.clock.runFor(5000);
    await page.evaluate(() => fetch("/icon.svg"));
    await expect.poll(() => underWay.size).toBe(0);
    await context.setOffline(true);

    await chatOption(page, "Disappearing messages");
    await press(dialog("Disappearing messages"), "Close");
    await page.getByRole("button", { name: "Hours" }).click();
    await page.getByRole("menuitem", { name: "Pay hours" }).click();
    await press(dialog(`Pay ${baker.name}`), "Close");
    await press(page, "New chat");
    await press(dialog("New chat"), "Close");
    await chatNamed(page, "Allotment").click();
    await press(page, "Group details");
    await expect(dialog("Allotment")).toBeVisible();
  });
});
