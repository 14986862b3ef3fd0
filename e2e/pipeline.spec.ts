import { build } from "esbuild";
import { expect, test } from "./fixtures";

/** Gives the browser a new member's cookie and opens no page, so that the only streams are the test's own. */
async function joinWithoutPage(server, context, name) {
  const session = await server.join(name);
  session.close();
  await context.addCookies([{ ...server.cookieOf(session), url: server.url }]);
  return session.member.id;
}

test("pages run under the policy, and assets are compressed and immutable", async ({ page }) => {
  const violations = [];
  page.on("console", (message) => /Content Security Policy/i.test(message.text()) && violations.push(message.text()));
  const asset = page.waitForResponse((reply) => /\/_next\/static\/.*\.css/.test(reply.url()));
  const response = await page.goto("/payments?page=2");
  await expect(page).toHaveURL(`/sign-in?next=${encodeURIComponent("/payments?page=2")}`);
  await expect(page.locator("next-route-announcer"), "Next adds this once its scripts have run").toBeAttached();

  const headers = response.headers();
  expect(headers).toMatchObject({ "cache-control": expect.stringContaining("no-store"), "content-encoding": "gzip" });
  const nonce = await page
    .locator("script[src]")
    .first()
    .evaluate((script) => script.nonce);
  expect(headers["content-security-policy"]).toContain(`'nonce-${nonce}'`);
  expect((await asset).headers()).toMatchObject({
    "cache-control": expect.stringContaining("immutable"),
    "content-encoding": "br",
  });
  expect(violations).toEqual([]);
});

test("a member who is not an admin finds no admin page", async ({ server, context, page }) => {
  await joinWithoutPage(server, context, "Onlooker");
  expect((await page.goto("/admin/audit")).status()).toBe(404);
});

test("tabs share one live stream, which passes on when its tab freezes or closes", async ({ server, context }) => {
  const memberId = await joinWithoutPage(server, context, "Listener");
  const contents = `
    import * as z from "zod";
    import { createLive } from "./client/live/live";
    window.heard = [];
    window.live = createLive({ baseUrl: location.origin, fetch }, "${memberId}");
    live.on({ name: "news", schema: z.string() }, (word) => heard.push(word));`;
  const bundle = await build({ stdin: { contents, resolveDir: process.cwd() }, bundle: true, write: false });

  const streamOpeners = [];
  context.on(
    "request",
    (request) => request.url().includes("live.stream") && streamOpeners.push(request.frame().page()),
  );
  await context.route("/blank", (route) => route.fulfill({ contentType: "text/html", body: "<title>Blank</title>" }));
  const tabs = [];
  for (let count = 0; count < 7; count++) {
    const tab = await context.newPage();
    await tab.goto("/blank");
    await tab.addScriptTag({ content: bundle.outputFiles[0].text });
    await expect.poll(() => tab.evaluate("live.status")).toBe("connected");
    tabs.push(tab);
  }

  /** An event may fall between two leaders, so it is sent until every tab has it. */
  async function expectAllToHear(word, listeners) {
    const notice = JSON.stringify({ kind: "event", to: [memberId], topic: "news", data: word });
    await expect(async () => {
      await server.query("SELECT pg_notify('quiet_hours_live', $1)", [notice]);
      for (const tab of listeners) expect(await tab.evaluate("heard")).toContain(word);
    }).toPass();
  }

  await expectAllToHear("shared", tabs);
  expect(streamOpeners.map((tab) => tabs.indexOf(tab))).toEqual([0]);

  await tabs[0].close();
  await expectAllToHear("after closing", tabs.slice(1));
  expect(streamOpeners.map((tab) => tabs.indexOf(tab))).toEqual([0, 1]);

  const debug = await context.newCDPSession(tabs[1]);
  await debug.send("Debugger.enable");
  await debug.send("Debugger.pause");
  await tabs[6].evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await expect.poll(() => streamOpeners.map((tab) => tabs.indexOf(tab))).toEqual([0, 1, 6]);
  await expectAllToHear("after freezing", tabs.slice(2));
  await debug.send("Debugger.disable");
  await expectAllToHear("after thawing", tabs.slice(1));

  await server.query(
    `WITH ended AS (DELETE FROM "Session" WHERE "memberId" = $1 RETURNING id)
     SELECT pg_notify('quiet_hours_live', json_build_object('kind', 'end', 'sessionIds', json_agg(id))::text) FROM ended`,
    [memberId],
  );
  for (const tab of tabs.slice(1)) await expect.poll(() => tab.evaluate("live.status")).toBe("signed_out");
});
