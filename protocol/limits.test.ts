import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { limits } from "./limits";

const file = `${import.meta.dirname}/../docs/limits.md`;

function shown(name, value) {
  if (!name.endsWith("Bytes") || value % 2 ** 10 !== 0) return value.toLocaleString("en");
  return value % 2 ** 20 === 0 ? `${value / 2 ** 20} MiB` : `${value / 2 ** 10} KiB`;
}

test("the manual lists every limit with its value", async () => {
  const [prose] = readFileSync(file, "utf8").split(/^\| Limit /m);
  const rows = Object.entries(limits).map(([name, value]) => `| \`${name}\` | ${shown(name, value)} |`);
  const page = [`${prose}| Limit | Value |`, "| --- | --- |", ...rows].join("\n");
  await expect(`${page}\n`).toMatchFileSnapshot(file);
});
