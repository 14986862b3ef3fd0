import { existsSync } from "node:fs";
import { fail, readJson, run } from "./run.js";

function checkNode() {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19))
    fail(`Quiet Hours needs Node.js 20.19 or later, not ${process.version}.`);
}

/** npm writes its own list of what it installed, last of all. */
function isInstalled() {
  const record = "node_modules/.package-lock.json";
  if (!existsSync(record)) return false;
  const installed = readJson(record).packages;
  return Object.entries(readJson("package-lock.json").packages).every(
    ([name, wanted]) =>
      name === "" || wanted.optional || wanted.devOptional || installed[name]?.version === wanted.version,
  );
}

export function install() {
  checkNode();
  if (isInstalled()) return;
  console.error("Installing dependencies…");
  // Under `npm pack --dry-run` or `npm install --global`, the outer command's flags would reach this one.
  const flags = ["--include=dev", "--no-dry-run", "--no-global", "--loglevel=error"];
  run("npm", ["ci", ...flags], {
    shell: process.platform === "win32",
    env: { ...process.env, INIT_CWD: process.cwd() },
  });
}
