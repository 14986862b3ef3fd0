import type { Page, Response } from "@playwright/test";

/**
 * The scripts that a signed-in browser with an empty cache fetches for /chat, up to when it has fallen quiet. What it fetches
 * ahead afterwards, for use offline, is left out.
 */
export async function firstVisitScripts(signedIn: Page) {
  const context = signedIn.context();
  await signedIn.close();
  const page = await context.newPage();
  const devTools = await context.newCDPSession(page);
  await devTools.send("Network.clearBrowserCache");
  const responses = new Map<string, Response>();
  page.on("response", (response) => {
    if (new URL(response.url()).pathname.endsWith(".js")) responses.set(response.url(), response);
  });
  const chores = page.waitForResponse(/keyrings\.chores/);
  await page.goto("/chat");
  await page.getByRole("list", { name: "Chats" }).getByRole("link").first().waitFor();
  await chores;
  await page.evaluate(() => new Promise((resolve) => requestIdleCallback(resolve)));
  const needed = await page.evaluate(() => {
    const ahead = performance.getEntriesByName("fetch-ahead")[0]?.startTime ?? Infinity;
    return performance.getEntriesByType("resource").flatMap(({ name, startTime }) => (startTime < ahead ? [name] : []));
  });

  const scripts = await Promise.all(
    [...responses.values()]
      .filter((response) => needed.includes(response.url()))
      .map(async (response) => ({
        source: await response.text(),
        bytes: (await response.request().sizes()).responseBodySize,
      })),
  );
  return {
    page,
    compressedBytes: scripts.reduce((sum, { bytes }) => sum + bytes, 0),
    source: scripts.map(({ source }) => source).join("\n"),
  };
}
