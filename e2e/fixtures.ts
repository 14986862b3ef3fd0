import path from "node:path";
import { test as base, expect, type BrowserContext, type BrowserContextOptions, type Page } from "@playwright/test";
import type { Session } from "../client/session";
import type { Environment } from "../server/platform/settings/settings";
import { emailOf, testPassword } from "../testing/members";
import { cloneTemplate } from "../testing/run-folder";
import { createServerProcess, type ServerProcess } from "../testing/server-process";
import { button } from "./controls";
import { fillSignIn } from "./sign-in-form";
import { copySignedInState } from "./signed-in-state";
import { load } from "./visit";

export { expect };

type Credentials = { email: string; password: string };
type Browsing = { context: BrowserContext; page: Page };

/** Signed in through the Node client, which sets things up without clicking. */
type Member = Credentials & { name: string; session: Session };

/** Signed in through the Node client, and in a browser that shows the chats. */
export type BrowserMember = Member & Browsing;

type Fixtures = {
  /** Settings for a server of the test's own, for one that needs a new install. Null: the one that tests share. */
  ownServer: Environment | null;
  /** Whether that server of its own serves the demo. */
  demo: boolean;
  /** Whether `join` and `admin` sign in through the form, as `signIn` does, rather than `resume`. */
  signInByForm: boolean;
  server: ServerProcess;
  /** A page in a new browser context, which is closed after the test. */
  newBrowser(options?: BrowserContextOptions): Promise<Browsing>;
  /** In a new browser, through the form: a device with a session of its own. */
  signIn<Who extends Credentials>(member: Who): Promise<Who & Browsing>;
  /**
   * In a new browser, on the Node client's session. The server takes the two for one device, so signing out ends both.
   * A test that signs out, counts devices or replaces keys uses `signIn`.
   */
  resume(member: Member, options?: BrowserContextOptions): Promise<BrowserMember>;
  /** On the shared server, the name gets a number. */
  enrol(name: string): Promise<Member>;
  /** Enrols, and resumes. */
  join(name: string): Promise<BrowserMember>;
  /** Resumes the admin's session, which on the shared server the next tests need too. */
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
  signInByForm: [false, { option: true }],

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

  async newBrowser({ browser, baseURL }, use) {
    const contexts: BrowserContext[] = [];
    await use(async (options) => {
      const context = await browser.newContext({ baseURL, ...options });
      contexts.push(context);
      return { context, page: await context.newPage() };
    });
    await Promise.all(contexts.map((context) => context.close()));
  },

  signIn: ({ newBrowser }, use) =>
    use(async (member) => {
      const { context, page } = await newBrowser();
      await page.goto("/sign-in");
      await fillSignIn(page, member.email, member.password);
      await page.waitForURL("/chat");
      return { ...member, context, page };
    }),

  resume: ({ newBrowser, server }, use) =>
    use(async (member, options) => {
      const { context, page } = await newBrowser(options);
      await copySignedInState(server, member.session, page);
      await load(page, "/chat");
      await expect(button(page, "New chat")).toBeVisible();
      return { ...member, context, page };
    }),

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

  join: ({ enrol, signInByForm, signIn, resume }, use) =>
    use(async (role) => (signInByForm ? signIn : resume)(await enrol(role))),

  admin: ({ server, signInByForm, signIn, resume }, use) =>
    use(async () => {
      const member = { name: "Admin", email: emailOf("Admin"), password: testPassword, session: await server.admin() };
      return (signInByForm ? signIn : resume)(member);
    }),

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
