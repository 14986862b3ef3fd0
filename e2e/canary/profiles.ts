import { expect } from "../fixtures";
import type { CanaryStep } from "./step";

const step: CanaryStep = async ({ baker: { page, session }, admin, marker }) => {
  const note = marker("profile note");
  await page.goto("/settings/profile");
  await page.getByRole("button", { name: "Write a note" }).click();
  await page.getByRole("textbox", { name: "Private note" }).fill(note);
  await page.getByRole("button", { name: "Save note" }).click();
  await expect(page.getByRole("button", { name: "Edit note" })).toBeVisible();

  await admin.page.goto(`/members/${session.member.id}`);
  await expect(admin.page.getByText(note)).toBeVisible();
};

export default step;
