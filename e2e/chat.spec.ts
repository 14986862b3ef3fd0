import { openDirect } from "../client/chat/conversations";
import { createGroup } from "../client/chat/groups";
import { sendMessage } from "../client/chat/messages";
import { person, team } from "../protocol/party";
import { createOrganisation } from "../client/organisations/organisations";
import { expectAccessible, watchConsole } from "./accessibility";
import { actOn, bubble, chatNamed, chatOption, choose, composer, log, send, startChat, startGroup } from "./chat-steps";
import { expect, test, type BrowserMember } from "./fixtures";
import { load, visit } from "./visit";

/** Opens the chat of these two in each browser that they have. */
async function openChat(first: BrowserMember, second: Pick<BrowserMember, "session"> & Partial<BrowserMember>) {
  const chat = await openDirect(first.session, person(second.session.member.id));
  for (const page of [first.page, second.page].filter(Boolean)) {
    await visit(page, `/chat/${chat.id}`);
    await expect(composer(page)).toBeVisible();
  }
  return chat;
}

test("a first message arrives as unread, and its sender sees when it is read", async ({ join, screenshot }) => {
  const [gardener, baker] = [await join("Gardener"), await join("Baker")];
  await gardener.page.emulateMedia({ colorScheme: "dark" });
  await screenshot(gardener.page, "chat-empty");
  await startChat(gardener.page, baker.name);
  await expect(gardener.page).toHaveURL(/\/chat\/[0-9a-f-]{36}$/);
  await send(gardener.page, "Is Thursday good for the apple tree?");

  await expect(baker.page).toHaveTitle(/^\(1\)/);
  await chatNamed(baker.page, gardener.name).click();
  await expect(log(baker.page).getByText("1 unread message")).toBeVisible();
  await expect(baker.page).not.toHaveTitle(/^\(/);
  await expect(log(gardener.page).getByRole("img", { name: "Read" })).toBeVisible();
});

test("typing, a reply, a reaction, an edit, a deletion and a file show live", async ({ join, screenshot }) => {
  const [gardener, baker] = [await join("Gardener"), await join("Baker")];
  const requested: string[] = [];
  gardener.context.on("request", (request) => requested.push(request.url()));
  await openChat(gardener, baker);
  await send(gardener.page, "Is Thursday good for the apple tree?");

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

  await gardener.page
    .getByLabel("Attach")
    .setInputFiles({ name: "plan.txt", mimeType: "text/plain", buffer: Buffer.from("Rows") });
  await send(gardener.page, "The planting plan");
  await expect(bubble(baker.page, "The planting plan")).toContainText("plan.txt");
  await screenshot(baker.page, "chat-direct");
  await expectAccessible(baker.page);
  expect(requested.filter((url) => url.includes("example.test"))).toEqual([]);
});

test("hours are paid and asked for in a chat", async ({ join, screenshot }) => {
  const [gardener, baker] = [await join("Gardener"), await join("Baker")];
  await gardener.page.emulateMedia({ colorScheme: "dark" });
  const chat = await openDirect(baker.session, person(gardener.session.member.id));
  // Enough that the log has to scroll to show what follows.
  for (let number = 1; number <= 8; number++) await sendMessage(baker.session, chat, { text: `Branch ${number}` });
  await openChat(gardener, baker);
  await expect(bubble(baker.page, "Branch 8")).toBeVisible();

  await baker.page.getByRole("button", { name: "Pay or ask for hours" }).click();
  await baker.page.getByRole("menuitem", { name: "Pay hours" }).click();
  const paying = baker.page.getByRole("dialog");
  await paying.getByLabel("Amount").fill("1:30");
  await paying.getByLabel("Description").fill("Pruning");
  await paying.getByRole("button", { name: "Review" }).click();
  await paying.getByRole("button", { name: "Pay", exact: true }).click();
  await expect(log(gardener.page).getByText("Pruning")).toBeVisible();

  await gardener.page.getByRole("button", { name: "Pay or ask for hours" }).click();
  await gardener.page.getByRole("menuitem", { name: "Ask to be paid" }).click();
  const asking = gardener.page.getByRole("dialog");
  await asking.getByLabel("Amount").fill("0:45");
  await asking.getByLabel("Description").fill("Clearing the branches");
  await asking.getByRole("button", { name: "Review" }).click();
  await asking.getByRole("button", { name: "Send request" }).click();
  await expect(log(baker.page).getByText("Clearing the branches")).toBeInViewport();
  await screenshot(gardener.page, "chat-direct-dark");
  await expectAccessible(baker.page);
});

test("a message that is too long says by how much, and cannot be sent", async ({ join }) => {
  const baker = await join("Baker");
  await openChat(baker, { session: baker.session });
  await composer(baker.page).fill("語".repeat(5001));
  await expect(baker.page.getByRole("alert").filter({ hasText: "Remove 1," })).toBeVisible();
  await expect(baker.page.getByRole("button", { name: "Send" })).toBeDisabled();
});

test("a blocked member's message is refused, and goes once they are unblocked", async ({ join, screenshot }) => {
  const [gardener, baker] = [await join("Gardener"), await join("Baker")];
  await openChat(gardener, baker);
  await send(baker.page, "Good morning");
  await chatOption(gardener.page, "Block");
  await gardener.page.getByRole("button", { name: "Block" }).click();
  await expect(gardener.page.getByText("You have blocked this member.")).toBeVisible();
  await composer(baker.page).fill("Hello?");
  await composer(baker.page).press("Enter");
  await expect(log(baker.page).getByRole("alert")).toContainText("not receiving messages");
  await visit(gardener.page, "/settings/chat");
  await expect(gardener.page.getByRole("switch", { name: "Read receipts" })).toBeChecked();
  await screenshot(gardener.page, "chat-settings");
  await gardener.page.getByRole("button", { name: "Unblock" }).click();
  await expect(gardener.page.getByText("You have not blocked anyone.")).toBeVisible();
  await baker.page.getByRole("button", { name: "Try again" }).click();
  await expect(bubble(baker.page, "Hello?")).toBeVisible();
});

test("a group's roster changes show, and a removed participant gets nothing more", async ({ join, screenshot }) => {
  const [gardener, baker, tutor] = [await join("Gardener"), await join("Baker"), await join("Tutor")];
  const errors = watchConsole(tutor.page);
  await tutor.page.emulateMedia({ colorScheme: "dark" });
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

  await gardener.page.getByRole("button", { name: `Options for ${tutor.name}` }).click();
  await gardener.page.getByRole("menuitem", { name: "Hand over the group" }).click();
  await gardener.page.getByRole("button", { name: "Hand over the group" }).click();
  await expect(composer(tutor.page)).toBeVisible();
  await expectAccessible(gardener.page);
  await gardener.page.getByRole("button", { name: "Leave group" }).click();
  await gardener.page.getByRole("button", { name: "Leave", exact: true }).click();
  await expect(log(tutor.page).getByText(`${gardener.name} left`)).toBeVisible();
  await actOn(tutor.page, "The compost has come", "Delete for everyone");
  await tutor.page.getByRole("button", { name: "Delete", exact: true }).click();
  await expect(log(tutor.page).getByText("This message was deleted")).toBeVisible();
  expect(errors).toEqual([]);
});

test("an archived chat leaves the list, and is found by its name", async ({ join }) => {
  const { page, session } = await join("Tutor");
  const errors = watchConsole(page);
  await createGroup(session, { name: "Garden crew", parties: [] });
  await chatNamed(page, "Garden crew").click();
  await chatOption(page, "Archive");
  await expect(chatNamed(page, "Garden crew")).toBeHidden();
  await page.getByRole("searchbox", { name: "Filter by name" }).fill("CREW");
  await expect(chatNamed(page, "Garden crew")).toBeVisible();
  expect(errors).toEqual([]);
});

test("an organisation's message notifies without its text, and names who wrote it", async ({
  join,
  server,
  screenshot,
}) => {
  const { page, context, session } = await join("Gardener");
  const baker = await server.join("Bakery manager");
  const bakery = team(await createOrganisation(baker, { name: "Corner bakery" }));
  const chat = await openDirect(baker, person(session.member.id), bakery);
  const answer = (text: string) => sendMessage(baker, chat, { text, as: bakery });
  const notified: string[] = [];
  await context.exposeFunction("noteNotification", (text: string) => notified.push(text));
  // A headless browser has nowhere to show one, and refuses the permission.
  await context.addInitScript(() => {
    function show(...values) {
      window.noteNotification(JSON.stringify(values));
      return new EventTarget();
    }
    window.Notification = Object.assign(show, { permission: "granted", requestPermission: async () => "granted" });
  });

  await load(page, "/settings/chat");
  await page.getByRole("switch", { name: "Notify me in this browser" }).check();
  await page.getByRole("link", { name: "Chat" }).first().click();
  await expect(page.getByText("No chats yet")).toBeVisible();
  await answer("Your rye loaf is ready");
  await expect(chatNamed(page, "Corner bakery")).toContainText("Your rye loaf is ready");
  await expect.poll(() => notified).toEqual([expect.stringContaining("New message from Bakery manager")]);
  expect(notified[0]).not.toContain("rye");
  await screenshot(page, "chat-list");
  await chatNamed(page, "Corner bakery").click();
  await expect(bubble(page, "Your rye loaf")).toContainText("Bakery manager for Corner bakery");
});

test("a member deletes a message for themselves, and clears the chat", async ({ join, enrol }) => {
  const [gardener, baker] = [await join("Gardener"), await enrol("Baker")];
  const { page } = gardener;
  await sendMessage(baker.session, await openChat(gardener, baker), { text: "Your rye loaf is ready" });
  await actOn(page, "Your rye loaf", "Delete for me");
  await page.getByRole("button", { name: "Delete", exact: true }).click();
  await expect(page.getByText("Your rye loaf")).toHaveCount(0);
  await send(page, "Thank you");
  await chatOption(page, "Clear chat");
  await page.getByRole("button", { name: "Clear chat" }).click();
  await expect(page.getByText("Thank you")).toHaveCount(0);
});

test("a chat is muted, and its messages are set to disappear", async ({ join, enrol }) => {
  const [gardener, baker] = [await join("Gardener"), await enrol("Baker")];
  const { page } = gardener;
  await sendMessage(baker.session, await openChat(gardener, baker), { text: "Your rye loaf is ready" });
  await expect(bubble(page, "Your rye loaf")).toBeVisible();
  await chatOption(page, "Mute");
  await expect(chatNamed(page, baker.name).getByRole("img", { name: "Muted" })).toBeVisible();
  await chatOption(page, "Disappearing messages");
  await page.getByRole("radio", { name: "1 hour" }).check();
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await expect(log(page).getByText("set messages to disappear after 1 hour")).toBeVisible();
  await page.clock.install();
  await send(page, "The gate code is 1234");
  await page.clock.fastForward("01:00:01");
  await expect(log(page).getByText("The gate code")).toHaveCount(0);
});
