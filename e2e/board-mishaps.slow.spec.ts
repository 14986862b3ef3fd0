import type { Page } from "@playwright/test";
import { createOrganisation } from "../client/organisations/organisations";
import { expect, test, type BrowserMember } from "./fixtures";
import { visit } from "./visit";

const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
const link = (page: Page, name: string) => page.getByRole("main").getByRole("link", { name, exact: true });

/** The server does what the button asks, and its answer never comes. */
async function pressAndLoseAnswer(page: Page, name: string, procedure: string) {
  await page.route(`**/api/trpc/${procedure}*`, (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button(page, name).click();
  await expect(page.locator("form").getByRole("alert")).toBeVisible();
}

test("a private post outlasts Escape and Back", async ({ join }) => {
  const { page } = await join("Baker");
  await visit(page, "/board/private");
  await button(page, "New private post").click();
  await page.getByLabel("Title").fill("The ladder");
  await page.getByLabel("What happened?").fill("A rung is cracked.");
  await page.keyboard.press("Escape");
  await expect(page.getByText("Discard what you wrote?")).toBeVisible();
  await page.keyboard.press("Escape");
  await page.goBack();
  await button(page, "Keep writing").click();
  await expect(page.getByLabel("What happened?")).toHaveValue("A rung is cracked.");
});

test("a lost answer is no dead end for a private post, a reply or a deletion", async ({ join }) => {
  const { page } = await join("Baker");
  await visit(page, "/board/private");
  await button(page, "New private post").click();
  await page.getByLabel("Title").fill("The wheelbarrow");
  await page.getByLabel("What happened?").fill("Its tyre is flat.");
  await pressAndLoseAnswer(page, "Send to the moderators", "board.createPrivate");
  await button(page, "Send to the moderators").click();
  await page.getByLabel("Your reply").fill("On Monday");
  await pressAndLoseAnswer(page, "Send reply", "board.reply");
  await page.getByLabel("Your reply").fill("No, on Tuesday");
  await button(page, "Send reply").click();
  await expect(page.getByLabel("Your reply")).toHaveValue("");
  await expect(page.getByRole("main").getByRole("listitem")).toContainText(["On Monday", "No, on Tuesday"]);

  await button(page, "Delete").click();
  await pressAndLoseAnswer(page, "Delete post", "board.deletePrivate");
  await button(page, "Delete post").click();
  await expect(page.getByText("No private posts")).toBeVisible();
});

async function offerJelly({ session, name }: BrowserMember) {
  const [id, title] = [crypto.randomUUID(), `Quince jelly from ${name}`];
  await session.api.board.create.mutate({ id, type: "offer", category: "food", title, content: "", endsOn: null });
  return { id, title };
}

test("a search outlasts a look at an entry", async ({ join }) => {
  const baker = await join("Baker");
  const { page, session, name } = baker;
  const { title } = await offerJelly(baker);

  await visit(page, "/board");
  await page.getByRole("searchbox").fill("quince");
  await page.getByLabel("Filter by category").selectOption("food");
  for (const goBack of [() => page.goBack(), () => link(page, "Board").click()]) {
    await link(page, title).click();
    await expect(button(page, "Edit post")).toBeVisible();
    await goBack();
    await expect(page.getByRole("searchbox")).toHaveValue("quince");
    await expect(page.getByLabel("Filter by category")).toHaveValue("food");
  }

  await visit(page, "/members");
  await page.getByRole("searchbox").fill(name);
  await link(page, name).click();
  await page.waitForURL(`/members/${session.member.id}`);
  await page.goBack();
  await expect(page.getByRole("searchbox")).toHaveValue(name);

  const organisation = await createOrganisation(session, { name: `Bakery of ${name}` });
  await visit(page, "/organisations");
  await page.getByRole("searchbox").fill("bakery");
  await link(page, `Bakery of ${name}`).last().click();
  await page.waitForURL(`/organisations/${organisation}`);
  await page.goBack();
  await expect(page.getByRole("searchbox")).toHaveValue("bakery");
});

test("an ended post goes back on the board", async ({ join, server }) => {
  const baker = await join("Baker");
  const { page } = baker;
  const { id, title } = await offerJelly(baker);
  await server.query(`UPDATE "Post" SET "endsOn" = '2020-01-01' WHERE id = $1`, [id]);
  await page.goto("/board/mine");
  await link(page, title).click();
  await button(page, "Put back on the board").click();
  await expect(button(page, "Take off the board")).toBeVisible();
  await expect(link(page, "Board")).toHaveAttribute("href", "/board/mine");
  await visit(page, "/board");
  await expect(link(page, title)).toBeVisible();
});

test("either Save button saves the whole profile", async ({ join, screenshot }) => {
  const { page, session } = await join("Baker");
  const own = () => session.api.profiles.own.query();
  await visit(page, "/settings/profile");
  await page.getByLabel("Skills").fill("baking");
  await page.getByLabel("Show members my email").check();
  await button(page, "Save contact details").click();
  await expect(page.getByText("Contact details saved")).toBeVisible();
  expect(await own()).toMatchObject({ skills: "baking", contact: { value: { showEmail: true } } });

  await page.getByLabel("Show members my email").uncheck();
  await button(page, "Save profile").click();
  await expect(page.getByText("Profile saved")).toBeVisible();
  expect(await own()).toMatchObject({ skills: "baking", contact: { value: { showEmail: false } } });

  await page.getByLabel("Name", { exact: true }).fill("  ");
  await button(page, "Save profile").click();
  await expect(page.getByLabel("Name", { exact: true })).toHaveAccessibleDescription("Fill this in.");
  await button(page, "Save contact details").click();
  await expect(page.getByRole("alert").filter({ hasText: "Fill in your name." })).toBeVisible();
  await screenshot(page, "profile-blank-name");
});
