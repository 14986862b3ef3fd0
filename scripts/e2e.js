// Builds what has changed, then runs Playwright with the arguments given.
import { provideChromium } from "./chromium.js";
import { providePostgres } from "./programs.js";
import { runTool } from "./run.js";
import { build } from "./steps.js";

await build();
await providePostgres();
const env = { ...process.env, CHROMIUM_PATH: await provideChromium() };
runTool("@playwright/test", "playwright", ["test", ...process.argv.slice(2)], { env, stdio: "inherit" });
