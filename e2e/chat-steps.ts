/** What members do in the chat screen, for the specs that need it. */
import { expect, type Page } from "@playwright/test";

export const log = (page: Page) => page.getByRole("log");
export const composer = (page: Page) => page.getByRole("textbox", { name: "Message" });
export const chatNamed = (page: Page, name: string) =>
  page.getByRole("list", { name: "Chats" }).getByRole("link", { name: new RegExp(`^${name}`) });

/** A message that the server has, by its own text rather than the text that it quotes. */
export const bubble = (page: Page, text: string) =>
  log(page)
    .getByRole("article")
    .filter({ has: page.locator("p", { hasText: text }) });

export async function startChat(page: Page, name: string) {
  await page.getByRole("button", { name: "New chat" }).click();
  await page.getByRole("combobox", { name: "To" }).fill(name);
  await page.getByRole("option", { name }).click();
  await expect(page.getByRole("heading", { name })).toBeVisible();
}

export async function startGroup(page: Page, name: string, description: string, members: string[]) {
  await page.getByRole("button", { name: "New chat" }).click();
  await page.getByRole("button", { name: "New group" }).click();
  await page.getByLabel("Group name").fill(name);
  await page.getByLabel("Description").fill(description);
  for (const member of members) await choose(page, member);
  await page.getByRole("button", { name: "Create group" }).click();
  await expect(page.getByRole("heading", { name })).toBeVisible();
}

export async function choose(page: Page, member: string) {
  await page.getByRole("combobox", { name: "Members" }).fill(member);
  await page.getByRole("option", { name: member }).click();
}

export async function write(page: Page, text: string) {
  await composer(page).fill(text);
  await page.getByRole("button", { name: "Send", exact: true }).click();
}

export async function send(page: Page, text: string) {
  await write(page, text);
  await expect(bubble(page, text)).toBeVisible();
}

export async function actOn(page: Page, text: string, action: string) {
  await bubble(page, text).getByRole("button", { name: "Actions" }).click();
  await page.getByRole("menuitem", { name: action }).click();
}

export async function chatOption(page: Page, option: string) {
  await page.getByRole("button", { name: "Chat options" }).click();
  await page.getByRole("menuitem", { name: option }).click();
}
