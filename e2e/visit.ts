import type { Page } from "@playwright/test";

/** Moves within the app, as a link does. `page.goto` loads it anew, which takes three times as long. */
export async function visit(page: Page, path: string) {
  await page.evaluate((to) => window.next.router.push(to), path);
  await page.waitForURL(path);
}

/** Loads a member's page anew, and waits for its live stream: a notice of what others do before that never comes. */
export async function load(page: Page, path: string) {
  await Promise.all([page.waitForResponse(/live\.stream/), page.goto(path)]);
}
