import { expect } from "../fixtures";
import type { CanaryStep } from "./step";
import { visit } from "../visit";

const step: CanaryStep = async ({ baker: { page, session }, admin, marker }) => {
  const note = marker("profile note");
  await visit(page, "/settings/profile");
  await page.getByRole("button", { name: "Write a note" }).click();
  await page.getByRole("textbox", { name: "Private note" }).fill(note);
  await page.getByRole("button", { name: "Save note" }).click();
  await expect(page.getByRole("button", { name: "Edit note" })).toBeVisible();

  await visit(admin.page, `/members/${session.member.id}`);
  await expect(admin.page.getByText(note)).toBeVisible();
};

export default step;
