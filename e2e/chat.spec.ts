import { openDirect } from "../client/chat/conversations";
import { sendMessage } from "../client/chat/messages";
import { person } from "../protocol/party";
import { actOn, bubble, chatNamed, chatOption, choose, composer, log, send, startChat, startGroup } from "./chat-steps";
import { expect, test } from "./fixtures";

test("two members chat live, and reply, react, edit, delete and pay", async ({ join, screenshot }) => {
  const [gardener, baker] = [await join("Gardener"), await join("Baker")];
  await screenshot(gardener.page, "chat-empty");
  await startChat(gardener.page, baker.name);
  await expect(gardener.page).toHaveURL(/\/chat\/[0-9a-f-]{36}$/);
  await send(gardener.page, "Is Thursday good for the apple tree?");

  await expect(baker.page).toHaveTitle(/^\(1\)/);
  await chatNamed(baker.page, gardener.name).click();
  await expect(log(baker.page).getByText("1 unread message")).toBeVisible();
  await expect(baker.page).not.toHaveTitle(/^\(/);
  await expect(log(gardener.page).getByRole("img", { name: "Read" })).toBeVisible();

  await actOn(baker.page, "Is Thursday good", "Reply");
  await composer(baker.page).fill("Yes: <b>ten</b> o'clock, see https://example.test/map");
  await expect(gardener.page.getByText(`${baker.name} is typing`)).toBeVisible();
  await composer(baker.page).dispatchEvent("keydown", { key: "Enter", isComposing: true });
  await expect(composer(baker.page)).not.toBeEmpty();
  await composer(baker.page).press("Enter");
  const answer = bubble(gardener.page, "<b>ten</b>");
  await expect(answer.getByRole("link")).toHaveAttribute("href", "https://example.test/map");
  await expect(answer.getByRole("button", { name: "In reply to" })).toContainText("Is Thursday good");
  await expect(gardener.page.getByText("is typing")).toBeHidden();

  await actOn(gardener.page, "<b>ten</b>", "React");
  await gardener.page.getByRole("button", { name: "👍" }).click();
  await expect(baker.page.getByRole("button", { name: `👍 from ${gardener.name}` })).toBeVisible();

  await send(gardener.page, "I will bring the ladle");
  await actOn(gardener.page, "the ladle", "Edit");
  await composer(gardener.page).fill("I will bring the ladder");
  await composer(gardener.page).press("Enter");
  await expect(bubble(baker.page, "the ladder")).toContainText("Edited");

  await send(gardener.page, "Wrong chat");
  await actOn(gardener.page, "Wrong chat", "Delete for everyone");
  await gardener.page.getByRole("button", { name: "Delete", exact: true }).click();
  await expect(log(baker.page).getByText("This message was deleted")).toBeVisible();
  await expect(baker.page.getByText("Wrong chat")).toHaveCount(0);

  await baker.page.getByRole("button", { name: "Pay or ask for hours" }).click();
  await baker.page.getByRole("menuitem", { name: "Pay hours" }).click();
  const paying = baker.page.getByRole("dialog");
  await paying.getByLabel("Amount").fill("1:30");
  await paying.getByLabel("Description").fill("Pruning");
  await paying.getByRole("button", { name: "Review" }).click();
  await paying.getByRole("button", { name: "Pay", exact: true }).click();
  await expect(log(gardener.page).getByText("Pruning")).toBeVisible();

  await gardener.page
    .getByLabel("Attach")
    .setInputFiles({ name: "plan.txt", mimeType: "text/plain", buffer: Buffer.from("Rows") });
  await send(gardener.page, "The planting plan");
  await expect(bubble(baker.page, "The planting plan")).toContainText("plan.txt");
  await screenshot(baker.page, "chat-direct");

  await chatOption(gardener.page, "Block");
  await gardener.page.getByRole("button", { name: "Block" }).click();
  await expect(gardener.page.getByText("You have blocked this member.")).toBeVisible();
  await composer(baker.page).fill("Hello?");
  await composer(baker.page).press("Enter");
  await expect(log(baker.page).getByRole("alert")).toContainText("not receiving messages");
  await gardener.page.goto("/settings/chat");
  await expect(gardener.page.getByRole("switch", { name: "Read receipts" })).toBeChecked();
  await screenshot(gardener.page, "chat-settings");
  await gardener.page.getByRole("button", { name: "Unblock" }).click();
  await expect(gardener.page.getByText("You have not blocked anyone.")).toBeVisible();
  await baker.page.getByRole("button", { name: "Try again" }).click();
  await expect(bubble(baker.page, "Hello?")).toBeVisible();
});

test("a group's roster changes show, and a removed participant gets nothing more", async ({ join, screenshot }) => {
  const [gardener, baker, tutor] = [await join("Gardener"), await join("Baker"), await join("Tutor")];
  await startGroup(gardener.page, "Garden crew", "Saturdays at ten", [baker.name]);
  await send(gardener.page, "The compost has come");
  await chatNamed(baker.page, "Garden crew").click();
  await send(baker.page, "I will bring buns");

  await gardener.page.getByRole("button", { name: "Group details" }).click();
  await gardener.page.getByRole("button", { name: "Add people" }).click();
  await choose(gardener.page, tutor.name);
  await gardener.page.getByRole("button", { name: "Add", exact: true }).click();
  await chatNamed(tutor.page, "Garden crew").click();
  await expect(bubble(tutor.page, "The compost has come")).toBeVisible();
  await expect(log(baker.page).getByText(`${gardener.name} added ${tutor.name}`)).toBeVisible();
  await screenshot(gardener.page, "chat-group-details");

  await gardener.page.getByRole("button", { name: `Options for ${baker.name}` }).click();
  await gardener.page.getByRole("menuitem", { name: "Remove from group" }).click();
  await gardener.page.getByRole("button", { name: "Remove from group" }).click();
  await expect(baker.page.getByText("You are no longer in this group.")).toBeVisible();
  await expect(log(baker.page).getByText(`${gardener.name} removed ${baker.name}`)).toBeVisible();
  await send(tutor.page, "Where did the buns go?");
  await gardener.page.getByRole("switch", { name: "Everyone can write" }).uncheck();
  await expect(tutor.page.getByText("Only this group's admins can write here.")).toBeVisible();
  await screenshot(tutor.page, "chat-group");

  await baker.page.reload();
  await expect(bubble(baker.page, "I will bring buns")).toBeVisible();
  await expect(baker.page.getByText("Where did the buns go?")).toHaveCount(0);

  await chatOption(tutor.page, "Archive");
  await expect(chatNamed(tutor.page, "Garden crew")).toBeHidden();
  await tutor.page.getByRole("searchbox", { name: "Filter by name" }).fill("CREW");
  await expect(chatNamed(tutor.page, "Garden crew")).toBeVisible();
});

test("a long history keeps its place as it loads, and jumps to a message", async ({ join, screenshot }) => {
  const baker = await join("Baker");
  const { page, session } = baker;
  const chat = await openDirect(session, person(session.member.id));
  const ids = [];
  for (let number = 1; number <= 200; number++)
    ids.push((await sendMessage(session, chat, { text: `Note ${number}.` })).id);
  await sendMessage(session, chat, { text: "About that early one", replyToId: ids[9] });

  await chatNamed(page, "Note to self").click();
  await expect(bubble(page, "About that early one")).toBeInViewport();

  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(/chat\.history/, (route) => released.then(() => route.continue()));
  await log(page).evaluate((element) => element.scrollTo(0, 0));
  const oldestLoaded = bubble(page, "Note 152.");
  await expect(oldestLoaded).toBeInViewport();
  await log(page).evaluate((element) => element.scrollTo(0, 0));
  const [heightPx, place] = [
    await log(page).evaluate((element) => element.scrollHeight),
    await bubble(page, "Note 155.").boundingBox(),
  ];
  release();
  await expect.poll(() => log(page).evaluate((element) => element.scrollHeight)).toBeGreaterThan(heightPx * 1.5);
  await expect.poll(async () => Math.abs((await bubble(page, "Note 155.").boundingBox()).y - place.y)).toBeLessThan(12);
  expect(await log(page).getByRole("article").count()).toBeLessThan(90);

  await page.getByRole("button", { name: "Show latest" }).click();
  await page.getByRole("button", { name: "In reply to" }).click();
  await expect(bubble(page, "Note 10.")).toBeInViewport();
  await screenshot(page, "chat-jump");
  await send(page, "Back at the end");
  await expect(bubble(page, "Back at the end")).toBeInViewport();

  await page.goto(`/chat/${chat.id}?message=${ids[79]}`);
  await expect(bubble(page, "Note 80.")).toBeInViewport();
});
