import { ESLint } from "eslint";
import { expect, test } from "vitest";

const eslint = new ESLint();

/** What the project's own configuration says of a new file with this text. */
async function complaintsAbout(filePath, text) {
  const [{ messages }] = await eslint.lintText(text, { filePath });
  return messages.map(({ message }) => message).join("\n");
}

test.each([
  ["an import", 'export { shown } from "../chat/readers";'],
  ["a type import", 'export type { Place } from "@/server/features/chat/readers";'],
  ["a lazy import", 'export const later = () => import("../chat/readers");'],
])("%s that leads back to its own folder is a circle", async (_, text) => {
  expect(await complaintsAbout("server/features/files/new.ts", text)).toContain(
    "server/features/files → server/features/chat → server/features/files",
  );
  expect(await complaintsAbout("server/features/admin/new.ts", text)).toBe("");
});

test("a circle may pass through other folders", async () => {
  expect(await complaintsAbout("server/core/audit/new.ts", 'export * from "../pipeline/server";')).toMatch(/circle/);
  expect(await complaintsAbout("components/ui/new.ts", 'export * from "../chat/composer";')).toMatch(/circle/);
});

test.each([
  ["server/platform/db/new.ts", "../../core/context/context"],
  ["server/platform/db/new.ts", "@/server/features/chat/readers"],
  ["server/core/audit/new.ts", "@/server/features/chat/readers"],
  ["server/features/chat/new.ts", "@/server/features"],
  ["server/features/chat/new.ts", "../../router"],
])("%s may not import upwards from %s", async (file, above) => {
  expect(await complaintsAbout(file, `export type { Thing } from "${above}";`)).toContain("imports nothing above it");
});

test.each(["server/new.ts", "server/core/new.ts", "server/misc/things/new.ts"])("%s has no home", async (file) => {
  expect(await complaintsAbout(file, "export const one = 1;")).toBe("Put this in a folder of a tier.");
});
