import { existsSync } from "node:fs";
import path from "node:path";
import { fail, runBeside, runTool } from "./run.js";

function findOnPath(...names) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

// The headless shell is the same engine without the browser's own windows, which cost a process for each context.
const findInstalled = () =>
  findOnPath("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable");

async function installWithApt() {
  if (!existsSync("/etc/debian_version") || !findOnPath("apt-get")) return undefined;
  const asRoot = process.getuid() === 0 ? [] : ["sudo", "--non-interactive"];
  const apt = async (...args) => {
    const [command, ...rest] = [...asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...args];
    return (await runBeside(command, rest)) === 0;
  };
  // The tests of what fits on a phone depend on the width of the letters.
  const fonts = ["fonts-liberation", "fonts-noto-core", "fonts-noto-color-emoji"];
  // One unreachable source fails the update, and may not be the one that has Chromium.
  await apt("update");
  return (await apt("install", "--yes", "--no-install-recommends", "chromium-headless-shell", ...fonts))
    ? findInstalled()
    : undefined;
}

/** The path of a Chromium, which is installed first if there is none. */
export async function provideChromium() {
  const configured = process.env.CHROMIUM_PATH;
  if (configured) return existsSync(configured) ? configured : fail(`CHROMIUM_PATH: there is no ${configured}.`);
  const { chromium } = await import("@playwright/test");
  const found = findInstalled() ?? [chromium.executablePath()].find(existsSync);
  if (found) return found;
  console.error("Installing Chromium…");
  const fromApt = await installWithApt();
  if (fromApt) return fromApt;
  runTool("@playwright/test", "playwright", ["install", "--no-shell", "chromium"]);
  return chromium.executablePath();
}
