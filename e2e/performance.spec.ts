/** What a page fetches before it can be read, counted rather than timed. */
import { readdirSync, readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { payTo, textOf, writeTo } from "../bench/dealings";
import { withNeighbours } from "../bench/neighbours";
import { firstVisitScripts } from "../bench/pages/scripts";
import { bubble, chatNamed } from "./chat-steps";
import { expect, test } from "./fixtures";

/** A text that only that code holds. */
const loadedWhereUsed = { charts: "h-44 min-w-0 flex-1", opaque: "finishClientLogin", csv: "BAD_DELIMITERS" };

function builtScripts(): string {
  const files = readdirSync(".next/static", { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(".js"),
  );
  return files.map((file) => readFileSync(`.next/static/${file}`, "utf8")).join("\n");
}

const codeIn = (source: string) =>
  Object.entries(loadedWhereUsed).flatMap(([name, text]) => (source.includes(text) ? [name] : []));

/** Leaves every request unanswered but the first that matches, and those that `alsoAnswered` lets through. */
async function answerOnly(
  page: Page,
  first: RegExp,
  alsoAnswered: (url: string, asked: Promise<void>) => unknown = () => false,
) {
  let notify: (() => void) | undefined;
  const asked = new Promise<void>((resolve) => (notify = resolve));
  await page.route("**/*", async (route) => {
    const url = route.request().url();
    if (notify && first.test(url)) {
      notify();
      notify = undefined;
    } else if (!(await alsoAnswered(url, asked))) return;
    await route.continue();
  });
}

test("a new device needs little script and few round trips", async ({ server, join }) => {
  const { page, session } = await join("Gardener");
  await withNeighbours(server, session.community.id, 1, async (neighbours) => {
    await writeTo(session, neighbours);
    await payTo(session, neighbours);
  });

  const { page: device, compressedBytes, source } = await firstVisitScripts(page);
  expect(compressedBytes).toBeGreaterThan(100_000);
  expect(compressedBytes).toBeLessThan(300_000);
  expect(codeIn(builtScripts())).toEqual(Object.keys(loadedWhereUsed));
  expect(codeIn(source)).toEqual([]);

  await test.step("a chat opens with one request", async () => {
    await answerOnly(device, /chat\.history/);
    await chatNamed(device, "Neighbour").click();
    await expect(bubble(device, textOf(0).trim())).toBeVisible();
  });

  await test.step("the statement is asked for once, before its page and scripts have come", async () => {
    await device.unrouteAll({ behavior: "ignoreErrors" });
    await device.goto("/chat");
    await expect(chatNamed(device, "Neighbour")).toBeVisible();
    await answerOnly(device, /payments\.statement/, (url, asked) => !url.includes("/api/") && asked.then(() => true));
    await device.getByRole("link", { name: "Payments" }).click();
    await expect(device.getByRole("row", { name: /Sealed text/ })).toBeVisible();
  });
});
