import { execFile } from "node:child_process";
import { providePostgres } from "./postgres.js";
import { fail, run, runTool, toolPath } from "./run.js";
import { build } from "./steps.js";

/** Prints the output in one piece, since the checks run side by side. Resolves to whether the check passed. */
const check = (name, packageName, command, args) =>
  new Promise((resolve) => {
    execFile(process.execPath, [toolPath(packageName, command), ...args], (error, stdout, stderr) => {
      console.log(`\n== ${name}: ${error ? "failed" : "passed"}\n${stdout}${stderr}`.trimEnd());
      resolve(!error);
    });
  });

await build();
providePostgres();

const verdicts = await Promise.all([
  check("lint", "eslint", "eslint", ["--max-warnings=0", "."]),
  check("format", "prettier", "prettier", ["--check", "--cache", "--log-level=warn", "."]),
  check("types", "typescript", "tsc", []),
  check("unused code", "knip", "knip", ["--no-progress"]),
]);
if (verdicts.includes(false)) fail("\nThe tests were not run, since a check failed.");

console.log("\n== unit and integration tests");
runTool("vitest", "vitest", ["run"], { stdio: "inherit" });
console.log("\n== browser tests");
run(process.execPath, ["scripts/e2e.js"], { stdio: "inherit" });
console.log("\nEverything passed.");
