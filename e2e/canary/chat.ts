import { actOn, bubble, chatNamed, choose, composer, send, startChat, startGroup } from "../chat-steps";
import { expect } from "../fixtures";
import type { CanaryStep } from "./step";
import { visit } from "../visit";

const step: CanaryStep = async ({ gardener, baker, admin, marker }) => {
  const [text, edited, name, description] = ["message", "edited message", "group name", "group description"].map(
    (label) => marker(label),
  );
  for (const { page } of [gardener, baker, admin]) await visit(page, "/chat");

  await startChat(gardener.page, baker.name);
  await send(gardener.page, text);
  await startChat(baker.page, gardener.name);
  await actOn(baker.page, text, "React");
  await baker.page.getByRole("button", { name: "👍" }).click();
  await expect(gardener.page.getByRole("button", { name: `👍 from ${baker.name}` })).toBeVisible();
  await actOn(gardener.page, text, "Edit");
  await composer(gardener.page).fill(edited);
  await composer(gardener.page).press("Enter");
  await expect(bubble(baker.page, edited)).toBeVisible();
  await composer(baker.page).fill(marker("draft"));

  // A newcomer without history reads the name from the introduction.
  await startGroup(gardener.page, name, description, [baker.name]);
  await gardener.page.getByRole("button", { name: "Group details" }).click();
  await gardener.page.getByRole("switch", { name: "Newcomers see earlier messages" }).uncheck();
  await expect(gardener.page.getByText("newcomers do not see")).toBeAttached();
  await gardener.page.getByRole("button", { name: "Add people" }).click();
  await choose(gardener.page, admin.name);
  await gardener.page.getByRole("button", { name: "Add", exact: true }).click();
  await expect(chatNamed(admin.page, name)).toBeVisible();
  await gardener.page.getByRole("button", { name: "Close" }).click();
};

export default step;
