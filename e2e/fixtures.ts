import path from "node:path";
import { test as base, expect, type BrowserContext, type Page } from "@playwright/test";
import type { Session } from "../client/session";
import type { Environment } from "../server/platform/settings/settings";
import { emailOf, testPassword } from "../testing/members";
import { cloneTemplate } from "../testing/run-folder";
import { createServerProcess, type ServerProcess } from "../testing/server-process";
import { fillSignIn } from "./sign-in-form";

export { expect };

type Credentials = { email: string; password: string };
type Browsing = { context: BrowserContext; page: Page };

/** Signed in through the Node client, which sets things up without clicking. */
type Member = Credentials & { name: string; session: Session };

/** Signed in twice: through the Node client, and in a browser. */
export type BrowserMember = Member & Browsing;

type Fixtures = {
  /** Settings for a server of the test's own, for one that needs a new install. Null: the one that tests share. */
  ownServer: Environment | null;
  /** Whether that server of its own serves the demo. */
  demo: boolean;
  server: ServerProcess;
  /** In a new browser context, through the form. */
  signIn<Who extends Credentials>(member: Who): Promise<Who & Browsing>;
  /** On the shared server, the name gets a number. */
  enrol(name: string): Promise<Member>;
  /** Enrols, and signs in. */
  join(name: string): Promise<BrowserMember>;
  admin(): Promise<BrowserMember>;
  /** At a phone's width and at a desktop's, when `SHOTS_DIR` names a folder for them. */
  screenshot(page: Page, name: string): Promise<void>;
};

const viewports = [
  { width: 360, height: 740 },
  { width: 1280, height: 800 },
];

async function started(overrides: Environment, { demo = false, withAdmin = false }) {
  const DATABASE_URL = await cloneTemplate(JSON.parse(process.env.E2E_TEMPLATE));
  const server = await createServerProcess({ DATABASE_URL, ...overrides }, { demo });
  try {
    await server.start();
    if (withAdmin) await server.admin();
  } catch (error) {
    await server.close();
    throw error;
  }
  return server;
}

let joined = 0;

export const test = base.extend<Fixtures, { sharedServer(): Promise<ServerProcess> }>({
  ownServer: [null, { option: true }],
  demo: [false, { option: true }],

  sharedServer: [
    async ({}, use) => {
      let shared: Promise<ServerProcess> | undefined;
      await use(() => (shared ??= started({}, { withAdmin: true })));
      await (await shared?.catch(() => undefined))?.close();
    },
    { scope: "worker" },
  ],

  async server({ ownServer, demo, sharedServer }, use, testInfo) {
    const server = ownServer ? await started(ownServer, { demo }) : await sharedServer();
    const logStart = server.log().length;
    await use(server);
    const errors = server
      .log()
      .slice(logStart)
      .split("\n")
      .filter((line) => /"level":"(error|fatal)"|Error/.test(line));
    if (testInfo.status !== testInfo.expectedStatus && errors.length > 0) console.error(errors.slice(0, 10).join("\n"));
    if (ownServer) await server.close();
  },

  baseURL: ({ server }, use) => use(server.url),

  async signIn({ browser, baseURL }, use) {
    const contexts: BrowserContext[] = [];
    await use(async (member) => {
      const context = await browser.newContext({ baseURL });
      contexts.push(context);
      const page = await context.newPage();
      await page.goto("/sign-in");
      await fillSignIn(page, member.email, member.password);
      await page.waitForURL("/chat");
      return { ...member, context, page };
    });
    await Promise.all(contexts.map((context) => context.close()));
  },

  async enrol({ server, ownServer }, use) {
    const sessions: Session[] = [];
    await use(async (role) => {
      // Three digits, so that no member's name begins with another's.
      const name = ownServer ? role : `${role} ${100 + joined++}`;
      const session = await server.join(name);
      sessions.push(session);
      return { name, email: emailOf(name), password: testPassword, session };
    });
    for (const session of sessions) session.close();
  },

  join: ({ enrol, signIn }, use) => use(async (role) => signIn(await enrol(role))),

  admin: ({ server, signIn }, use) =>
    use(async () =>
      signIn({ name: "Admin", email: emailOf("Admin"), password: testPassword, session: await server.admin() }),
    ),

  screenshot: ({}, use) =>
    use(async (page, name) => {
      const folder = process.env.SHOTS_DIR;
      if (!folder) return;
      const original = page.viewportSize();
      for (const viewport of viewports) {
        await page.setViewportSize(viewport);
        const file = path.join(folder, `${name}-${viewport.width}.png`);
        await page.screenshot({ path: file, fullPage: true, animations: "disabled" });
      }
      if (original) await page.setViewportSize(original);
    }),
});
