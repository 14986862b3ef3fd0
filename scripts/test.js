import { providePostgres } from "./postgres.js";
import { run, runTool } from "./run.js";
import { build } from "./steps.js";

const shown = { stdio: "inherit" };

const checks = {
  lint: () => runTool("eslint", "eslint", ["--max-warnings=0", "."], shown),
  format: () => runTool("prettier", "prettier", ["--check", "--log-level=warn", "."], shown),
  types: () => runTool("typescript", "tsc", [], shown),
  "unused code": () => runTool("knip", "knip", ["--no-progress"], shown),
  "unit and integration tests": () => runTool("vitest", "vitest", ["run"], shown),
  "browser tests": () => run(process.execPath, ["scripts/e2e.js"], shown),
};

await build();
providePostgres();
for (const [name, check] of Object.entries(checks)) {
  console.log(`\n== ${name}`);
  check();
}
console.log("\nEverything passed.");
