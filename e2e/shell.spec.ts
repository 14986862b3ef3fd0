import { emailOf, testPassword } from "../testing/members";
import { expectAccessible, expectLoaded, watchConsole } from "./accessibility";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

test("a member gets about by keyboard", async ({ join, screenshot }) => {
  const { page } = await join("Walker");
  const errors = watchConsole(page);
  await page.goto("/members");
  await expect(page).toHaveTitle("Members · Quiet Hours");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("button", { name: "Skip to content" })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("main")).toBeFocused();
  await expect(page.getByRole("link", { name: "Admin", exact: true }).and(page.locator("nav a"))).toHaveCount(0);

  await page.setViewportSize({ width: 360, height: 740 });
  const more = page.getByRole("navigation", { name: "Main" }).getByRole("button", { name: "More" });
  await more.press("Enter");
  await page.keyboard.press("Escape");
  await expect(more).toBeFocused();
  await more.press("Enter");
  await screenshot(page, "more");
  await page.getByRole("dialog").getByRole("link", { name: "Settings" }).press("Enter");
  await expect(page).toHaveTitle("General · Quiet Hours");
  await expect(page.getByRole("main")).toBeFocused();
  await expectAccessible(page);
  expect(errors).toEqual([]);
});

test("a member sees when they are offline, and a link waits for the network", async ({ join, screenshot }) => {
  const { page, context } = await join("Walker");
  await visit(page, "/settings");
  await expect(page).toHaveTitle("General · Quiet Hours");
  await expectLoaded(page);
  await context.setOffline(true);
  await expect(page.getByText("You are offline")).toBeVisible();
  await screenshot(page, "offline");
  // A link pressed meanwhile waits, instead of leading to the browser's own error page.
  await page.getByRole("link", { name: "Files" }).click();
  await context.setOffline(false);
  await expect(page).toHaveTitle("Files · Quiet Hours");
  await expect(page.getByText("You are offline")).toBeHidden();
});

test("after signing out, a member's page asks to sign in", async ({ enrol, signIn }) => {
  const { page } = await signIn(await enrol("Walker"));
  await page.getByRole("button", { name: "Sign out" }).click();
  await page.waitForURL("/sign-in");
  await page.goto("/board");
  await expect(page).toHaveURL(/\/sign-in\?next=/);
});

test("the language and time zone can be chosen", async ({ join, server }) => {
  const { page, session } = await join("Traveller");
  const mailLanguage = async () =>
    (await server.query(`SELECT locale FROM "Member" WHERE id = $1`, [session.member.id]))[0].locale;
  await expect.poll(mailLanguage).toBe("en");
  const id = crypto.randomUUID();
  await session.api.board.create.mutate({
    id,
    type: "offer",
    category: "other",
    title: "Time",
    content: "",
    endsOn: null,
  });
  await visit(page, "/settings");
  await page.getByLabel("Language").selectOption("Nederlands");
  await page.getByLabel("Time zone").selectOption("Asia/Tokyo");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.locator("html")).toHaveAttribute("lang", "nl");
  expect(await mailLanguage()).toBe("nl");

  await page.goto(`/board/${id}`);
  const { createdAt } = await session.api.board.get.query({ id });
  const inTokyo = new Date(createdAt).toLocaleString("nl", {
    dateStyle: "medium",
    timeStyle: "short",
    timeZone: "Asia/Tokyo",
  });
  await expect(page.locator("time")).toHaveAttribute("title", inTokyo);
});

test("a visitor can read the help", async ({ page, screenshot }) => {
  const errors = watchConsole(page);
  await page.goto("/help");
  await expect(page.getByRole("heading", { name: "Who can read what" })).toBeVisible();
  await expectAccessible(page);
  await screenshot(page, "help");
  expect(errors).toEqual([]);
});

test("the browser finds what it needs to install the app", async ({ page, request }) => {
  await page.goto("/help");
  const manifest = await (await request.get(await page.locator("link[rel=manifest]").getAttribute("href"))).json();
  expect(manifest).toMatchObject({ display: "standalone", start_url: "/chat" });
  for (const { src } of manifest.icons) expect((await request.get(src)).headers()["content-type"]).toBe("image/png");
  expect((await request.get("/favicon.ico")).headers()["content-type"]).toBe("image/x-icon");
});

test("an address that leads nowhere says so", async ({ page, screenshot }) => {
  await page.goto("/help/nothing-here");
  await expect(page.getByRole("heading", { name: "Page not found" })).toBeVisible();
  await screenshot(page, "not-found");
});

for (const [lack, script, heading] of [
  [
    "a secure origin",
    "Object.defineProperty(window, 'isSecureContext', { value: false })",
    "This address is not secure",
  ],
  ["WebCrypto", "delete Crypto.prototype.subtle", "This browser cannot encrypt"],
  ["WebAssembly", "delete window.WebAssembly", "WebAssembly is turned off"],
]) {
  test(`without ${lack} the page names the cause`, async ({ page }) => {
    await page.addInitScript(script);
    await page.goto("/sign-in");
    await expect(page.getByRole("heading", { name: heading })).toBeVisible();
    await expect(page.getByLabel("Password")).toHaveCount(0);
  });
}

test("an applicant waits, and is let in without a reload to the page that they asked for", async ({
  page,
  server,
  screenshot,
}) => {
  const { member } = await server.join("Applicant");
  const setStatus = (status) => server.query(`UPDATE "Member" SET status = $1 WHERE id = $2`, [status, member.id]);
  await setStatus("awaitingApproval");
  await page.goto("/board#kept");
  await page.getByLabel("Email").fill(emailOf("Applicant"));
  await page.getByLabel("Password", { exact: true }).fill(testPassword);
  await screenshot(page, "sign-in");
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
  await expect(page.getByRole("heading", { name: "Waiting for approval" })).toBeVisible();
  await screenshot(page, "awaiting");

  await setStatus("active");
  await expect(page.getByRole("button", { name: "New post" })).toBeVisible();
  await expect(page).toHaveURL("/board#kept");
});
