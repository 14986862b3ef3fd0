/** The production build on a fresh database, with Chromium beside it. */
import { type Browser, chromium, type Page } from "@playwright/test";
import type { Environment } from "@/server/platform/settings/settings";
import { emailOf, testPassword } from "@/testing/members";
import { createServerProcess, type ServerProcess } from "@/testing/server-process";

export type Stage = { server: ServerProcess; browser: Browser };

export async function withServer<Result>(work: (server: ServerProcess) => Promise<Result>, settings?: Environment) {
  const server = await createServerProcess(settings);
  try {
    await server.start();
    // Once Next.js has drawn a page it tracks every promise, which slows all that follows, as it would in real use.
    await (await fetch(`${server.url}/sign-in`)).text();
    return await work(server);
  } finally {
    await server.close();
  }
}

export function onStage<Result>(work: (stage: Stage) => Promise<Result>): Promise<Result> {
  return withServer(async (server) => {
    const browser = await chromium.launch({ executablePath: process.env.CHROMIUM_PATH });
    try {
      return await work({ server, browser });
    } finally {
      await browser.close();
    }
  });
}

/** A new device, with the sign-in form filled in and not yet sent. */
export async function atSignIn({ server, browser }: Stage, name: string): Promise<Page> {
  const page = await (await browser.newContext({ baseURL: server.url, locale: "en-GB" })).newPage();
  await page.goto("/sign-in");
  await page.getByLabel("Email").fill(emailOf(name));
  await page.getByLabel("Password", { exact: true }).fill(testPassword);
  return page;
}

export async function signedIn(stage: Stage, name: string): Promise<Page> {
  const page = await atSignIn(stage, name);
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
  await page.waitForURL("/chat");
  return page;
}
