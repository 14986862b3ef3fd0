import type { Page } from "@playwright/test";
import { field, press } from "./controls";

export async function fillSignIn(page: Page, email: string, password: string) {
  await field(page, "Email").fill(email);
  await field(page, "Password").fill(password);
  await press(page, "Sign in");
}
