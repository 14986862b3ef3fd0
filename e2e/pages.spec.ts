import { readdirSync } from "node:fs";
import path from "node:path";
import { demoEmail, demoPassword } from "../cli/demo/members";
import { expectAccessible, expectLoaded, watchConsole } from "./accessibility";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

/** Every page of a route group whose address needs no id. Features check their other pages in their own tests. */
function routesIn(group: string): string[] {
  return readdirSync(path.join("app", group), { recursive: true, encoding: "utf8" })
    .filter((file) => path.basename(file) === "page.tsx" && !file.includes("["))
    .map((file) => `/${path.dirname(file)}`);
}

test.use({ ownServer: {}, demo: true });

test("every page has a heading and a title, is accessible, and logs no error", async ({
  page: visitor,
  signIn,
  screenshot,
}) => {
  test.slow();
  const { page: admin } = await signIn({ email: demoEmail("Admin"), password: demoPassword });
  for (const [page, group] of [
    [visitor, "(visitor)"],
    [admin, "(member)"],
  ] as const) {
    const errors = watchConsole(page);
    for (const route of routesIn(group)) {
      await (page === admin ? visit(page, route) : page.goto(route));
      await expectLoaded(page);
      await expect.soft(page).toHaveTitle(/ · Quiet Hours$/);
      await expectAccessible(page);
      await screenshot(page, `page${route.replaceAll("/", "-")}`);
    }
    expect.soft(errors).toEqual([]);
  }
});
