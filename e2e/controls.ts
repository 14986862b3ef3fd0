/** Finds controls by their whole name. */
import type { Locator, Page } from "@playwright/test";

type Within = Page | Locator;

export const button = (within: Within, name: string) => within.getByRole("button", { name, exact: true });
export const field = (within: Within, label: string) => within.getByLabel(label, { exact: true });
export const link = (within: Within, name: string) => within.getByRole("link", { name, exact: true });

/** Presses these buttons, one after the other. */
export async function press(within: Within, ...names: string[]) {
  for (const name of names) await button(within, name).click();
}
