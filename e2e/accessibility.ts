import type { Page } from "@playwright/test";
import axe from "axe-core";
import { expect } from "./fixtures";

const wcag22aa = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

/** Between them these cover both layouts and both themes. */
const views = [
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
  { viewport: { width: 1280, height: 800 }, colorScheme: "light" },
] as const;

/** What is on show passes axe's WCAG 2.2 AA rules, and nothing scrolls sideways. */
export async function expectAccessible(page: Page): Promise<void> {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  for (const { viewport, colorScheme } of views) {
    await page.setViewportSize(viewport);
    // Without transitions no colour is caught halfway between the themes.
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    const problems = await page.evaluate(async (tags) => {
      const { violations } = await window.axe.run({ runOnly: tags, resultTypes: ["violations"] });
      const tooWide = [...document.querySelectorAll("html, main, dialog[open]")].filter(
        (box) => box.scrollWidth > box.clientWidth,
      );
      return [
        ...violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)),
        ...tooWide.map((box) => `${box.localName} scrolls sideways`),
      ];
    }, wcag22aa);
    expect.soft(problems, `${page.url()} at ${viewport.width} px, ${colorScheme}`).toEqual([]);
  }
}

/** Gathers uncaught errors and whatever the console reports as one, from now on. */
export function watchConsole(page: Page): string[] {
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => {
    if (message.type() === "error") errors.push(`${message.text()} ${message.location().url}`);
  });
  return errors;
}
