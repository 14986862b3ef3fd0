import { expectAccessible, watchConsole } from "./accessibility";
import { button, link } from "./controls";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

test("a post reaches another member live, and can be answered or paid", async ({ join, screenshot }) => {
  const [baker, tutor] = [await join("Baker"), await join("Tutor")];
  const errors = watchConsole(baker.page);
  await visit(tutor.page, "/board");
  await visit(baker.page, "/board");

  await button(baker.page, "New post").click();
  await baker.page.getByLabel("Title").fill("Crème brûlée <b>lessons</b>");
  await baker.page.getByLabel("Details").fill(`دروس في الطبخ\n${"long".repeat(40)}`);
  await baker.page.getByLabel("Category", { exact: true }).selectOption("Food");
  await baker.page.getByLabel("Last day").fill("2020-01-01");
  await button(baker.page, "Publish").click();
  await expect(baker.page.getByText("The last day has already passed")).toBeVisible();
  errors.length = 0;
  await expectAccessible(baker.page);
  await screenshot(baker.page, "post-form");
  await baker.page.getByLabel("Last day").fill("2999-01-01");
  await button(baker.page, "Publish").click();
  await expect(baker.page.getByRole("heading", { level: 1 })).toHaveText("Crème brûlée <b>lessons</b>");

  const post = link(tutor.page, "Crème brûlée <b>lessons</b>");
  await expect(post).toBeVisible();
  await tutor.page.getByRole("searchbox").fill("nothing like it");
  await expect(tutor.page.getByText("No post matches")).toBeVisible();
  await tutor.page.getByRole("searchbox").fill("BRULEE");
  await expect(post).toBeVisible();
  await expectAccessible(tutor.page);
  await post.click();
  const { id } = baker.session.member;
  await expect(link(tutor.page, "Answer by chat")).toHaveAttribute("href", `/chat/with/${id}`);
  await expect(link(tutor.page, "Pay for this")).toHaveAttribute("href", new RegExp(`^/pay\\?to=${id}#description=Cr`));
  await expectAccessible(tutor.page);
  await screenshot(tutor.page, "post");

  await button(baker.page, "Take off the board").click();
  await expect(tutor.page.getByText("Closed", { exact: true })).toBeVisible();
  expect(errors).toEqual([]);
});

test("a moderator answers a private post, and keeps a note from its author", async ({ join, admin, screenshot }) => {
  const [{ page: author }, { page: moderator }] = [await join("Gardener"), await admin()];
  const errors = [watchConsole(author), watchConsole(moderator)];
  await visit(author, "/board/private");
  await button(author, "New private post").click();
  await author.getByLabel("Title").fill("The ladder");
  await author.getByLabel("What happened?").fill("A rung is cracked.");
  await screenshot(author, "private-form");
  await button(author, "Send to the moderators").click();
  await expect(author.getByRole("heading", { name: "The ladder" })).toBeVisible();

  await visit(moderator, "/board/private");
  await expect(link(moderator, "The ladder")).toBeVisible();
  await expectAccessible(moderator);
  await screenshot(moderator, "private-list");
  await link(moderator, "The ladder").click();
  await button(moderator, "Write a note").click();
  await moderator.getByRole("textbox", { name: "Moderators’ note" }).fill("Check the other tools");
  await button(moderator, "Save note").click();
  await expect(button(moderator, "Edit note")).toBeFocused();
  await moderator.getByLabel("Your reply").fill("It is out of the shed.");
  await button(moderator, "Send reply").click();

  await expect(author.getByText("It is out of the shed.")).toBeVisible();
  await expect(author.getByText("Check the other tools")).toHaveCount(0);
  await expect(moderator.getByText("Check the other tools")).toBeVisible();
  await expectAccessible(moderator);
  await screenshot(moderator, "private-post");

  await button(author, "Delete").click();
  await button(author, "Delete post").click();
  await expect(author.getByText("No private posts")).toBeVisible();
  expect(errors[0]).toEqual([]);
});

test("a member fills in a profile, and an admin finds it and reads the note", async ({ join, admin, screenshot }) => {
  const [{ page, name }, { page: adminPage }] = [await join("Cook"), await admin()];
  await visit(page, "/settings/profile");
  await page.getByLabel("Name").fill(`${name} senior`);
  await page.getByLabel("Skills").fill("Pâtisserie, soup");
  await button(page, "Save profile").click();
  await expect(link(page, `${name} senior`)).toBeVisible();
  await page.getByLabel("Phone", { exact: true }).fill("020 7946 0123");
  await page.getByLabel("Address", { exact: true }).fill("1 Mill Lane");
  await page.getByLabel("Show members my phone number").check();
  await button(page, "Save contact details").click();
  await expect(page.getByText("Contact details saved")).toBeVisible();
  await button(page, "Write a note").click();
  await page.getByRole("textbox", { name: "Private note" }).fill("Step-free, please");
  await button(page, "Save note").click();
  await expect(button(page, "Edit note")).toBeVisible();
  await expectAccessible(page);
  await screenshot(page, "profile-settings");

  await visit(adminPage, "/members");
  await adminPage.getByRole("searchbox").fill("patisserie");
  await expect(adminPage.getByRole("main").getByRole("listitem")).toHaveCount(1);
  await expectAccessible(adminPage);
  await link(adminPage, `${name} senior`).click();
  await expect(link(adminPage, "020 7946 0123")).toBeVisible();
  await expect(adminPage.getByText("Step-free, please")).toBeVisible();
  await expect(adminPage.getByText("1 Mill Lane")).toHaveCount(0);
  await expectAccessible(adminPage);
  await screenshot(adminPage, "member");
});
