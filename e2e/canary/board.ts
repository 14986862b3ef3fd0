import { expect } from "../fixtures";
import type { CanaryStep } from "./step";
import { visit } from "../visit";

const step: CanaryStep = async ({ gardener: { page: author }, admin: { page: moderator }, marker }) => {
  const [title, text, reply, note] = ["post title", "post text", "reply", "moderator note"].map((label) =>
    marker(label),
  );
  await visit(author, "/board/private");
  await author.getByRole("button", { name: "New private post" }).click();
  await author.getByLabel("Title").fill(title);
  await author.getByLabel("What happened?").fill(text);
  await author.getByRole("button", { name: "Send to the moderators" }).click();
  await expect(author.getByRole("heading", { name: title })).toBeVisible();

  await moderator.goto(author.url());
  await expect(moderator.getByText(text)).toBeVisible();
  await moderator.getByLabel("Your reply").fill(reply);
  await moderator.getByRole("button", { name: "Send reply" }).click();
  await expect(author.getByText(reply)).toBeVisible();

  await moderator.getByRole("button", { name: "Write a note" }).click();
  await moderator.getByRole("textbox", { name: "Moderators’ note" }).fill(note);
  await moderator.getByRole("button", { name: "Save note" }).click();
  await expect(moderator.getByRole("button", { name: "Edit note" })).toBeVisible();
  await expect(moderator.getByText(note)).toBeVisible();
};

export default step;
