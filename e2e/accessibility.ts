import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Page } from "@playwright/test";
import { expect } from "./fixtures";

const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const wcag22aa = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

/** Between them these cover both layouts and both themes. */
const views = [
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
  { viewport: { width: 1280, height: 800 }, colorScheme: "light" },
] as const;

export async function expectLoaded(page: Page): Promise<void> {
  await expect(page.getByRole("heading", { level: 1, includeHidden: true }).first()).toBeAttached();
  await expect(page.getByText("Loading…")).toHaveCount(0);
}

/** The frames that are wider than their room. The log hides what overflows, so it would cut text off. */
export function overflowIn(page: Page): Promise<string[]> {
  return page.evaluate(() =>
    [...document.querySelectorAll("html, header, nav:not(main *), main, dialog[open], [role=log], article")]
      .filter((box) => box.scrollWidth > box.clientWidth)
      .map((box) => `${box.localName} overflows sideways`),
  );
}

/** What is on show passes axe's WCAG 2.2 AA rules, and nothing scrolls sideways. */
export async function expectAccessible(page: Page): Promise<void> {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axeSource);
  for (const { viewport, colorScheme } of views) {
    await page.setViewportSize(viewport);
    // Without transitions no colour is caught halfway between the themes.
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    const problems = await page.evaluate(async (tags) => {
      const { violations } = await window.axe.run({ runOnly: tags, resultTypes: ["violations"] });
      return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
    }, wcag22aa);
    problems.push(...(await overflowIn(page)));
    expect.soft(problems, `${page.url()} at ${viewport.width} px, ${colorScheme}`).toEqual([]);
  }
}

/** A member's Node client and their browser may save the vault at once. The loser merges and saves again. */
const lostVaultRace = /status of 409 .*\/vault\.write$/;

/** Gathers uncaught errors and whatever the console reports as one, from now on. */
export function watchConsole(page: Page): string[] {
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => {
    const line = `${message.text()} ${message.location().url}`;
    if (message.type() === "error" && !lostVaultRace.test(line)) errors.push(line);
  });
  return errors;
}
