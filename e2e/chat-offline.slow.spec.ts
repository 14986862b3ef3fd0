import { actOn, bubble, chatNamed, composer, log, send, startChat, write } from "./chat-steps";
import { expect, test } from "./fixtures";

test("nothing is lost or missed across going offline, a reload, a second tab and a restart", async ({
  join,
  server,
  screenshot,
}) => {
  const [gardener, baker] = [await join("Gardener"), await join("Baker")];
  await startChat(gardener.page, baker.name);
  await send(gardener.page, "To be edited");
  await send(gardener.page, "To be deleted");
  await chatNamed(baker.page, gardener.name).click();
  await send(baker.page, "Line 0");
  const lines = (page) =>
    log(page)
      .getByRole("article")
      .getByText(/^Line \d$/);

  await test.step("offline, messages wait; online again, both sides catch up", async () => {
    await baker.context.setOffline(true);
    await write(baker.page, "Line 1");
    await write(baker.page, "Line 2");
    await expect(log(baker.page).getByRole("img", { name: "Pending" })).toHaveCount(2);
    await screenshot(baker.page, "chat-offline");
    await actOn(gardener.page, "To be edited", "Edit");
    await composer(gardener.page).fill("Now edited");
    await composer(gardener.page).press("Enter");
    await actOn(gardener.page, "To be deleted", "Delete for everyone");
    await gardener.page.getByRole("button", { name: "Delete", exact: true }).click();
    await expect(log(gardener.page).getByText("This message was deleted")).toBeVisible();

    await baker.context.setOffline(false);
    await expect(lines(gardener.page)).toHaveText(["Line 0", "Line 1", "Line 2"]);
    await expect(bubble(baker.page, "Now edited")).toBeVisible();
    await expect(baker.page.getByText("To be deleted")).toHaveCount(0);
  });

  const secondTab = await baker.context.newPage();
  await test.step("the outbox and a draft outlast a reload, and a second tab sends nothing twice", async () => {
    await baker.context.route(/chat\.send/, (route) => route.abort());
    await write(baker.page, "Line 3");
    await composer(baker.page).fill("Half a thought");
    await secondTab.goto(baker.page.url());
    await expect(composer(secondTab)).toHaveValue("Half a thought");
    await baker.page.reload();
    await expect(composer(baker.page)).toHaveValue("Half a thought");
    await write(secondTab, "Line 4");
    for (const page of [baker.page, secondTab])
      await expect(log(page).getByRole("img", { name: "Pending" })).toHaveCount(2);
    await baker.context.unroute(/chat\.send/);
    await expect(lines(gardener.page)).toHaveCount(5, { timeout: 30_000 });
  });

  await test.step("the server is killed and comes back", async () => {
    await server.kill();
    await write(baker.page, "Line 5");
    await server.start();
    await expect(lines(gardener.page)).toHaveCount(6, { timeout: 30_000 });
    await send(gardener.page, "Line 6");
    const all = [0, 1, 2, 3, 4, 5, 6].map((number) => `Line ${number}`);
    for (const page of [gardener.page, baker.page, secondTab])
      await expect(lines(page)).toHaveText(all, { timeout: 30_000 });
    await expect(chatNamed(secondTab, gardener.name)).toContainText("Line 6");
  });
});
