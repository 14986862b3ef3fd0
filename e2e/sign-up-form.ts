import type { Page } from "@playwright/test";
import { emailOf, testPassword } from "../testing/members";
import { button, field, press } from "./controls";

/** Leads to the recovery key. */
export async function fillSignUp(page: Page, name: string) {
  await field(page, "Name").fill(name);
  await field(page, "Email").fill(emailOf(name));
  await field(page, "Password").fill(testPassword);
  await press(page, "Create account");
}

/** From the form to the chat. */
export async function signUp(page: Page, name: string) {
  await fillSignUp(page, name);
  await button(page, "I have saved it").click({ timeout: 60_000 });
  await page.waitForURL("/chat");
}
