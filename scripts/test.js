import { execFile } from "node:child_process";
import { constants, setPriority } from "node:os";
import { provideChromium } from "./chromium.js";
import { install } from "./install.js";
import { providePostgres } from "./postgres.js";
import { fail, run, runBeside, toolPath } from "./run.js";
import { build } from "./steps.js";

/** Uses the time that the tests leave idle, and prints its output in one piece. Resolves to whether it passed. */
const check = (name, packageName, command, args) =>
  new Promise((resolve) => {
    const { pid } = execFile(process.execPath, [toolPath(packageName, command), ...args], (error, stdout, stderr) => {
      console.log(`\n== ${name}: ${error ? "failed" : "passed"}\n${stdout}${stderr}`.trimEnd());
      resolve(!error);
    });
    setPriority(pid, constants.priority.PRIORITY_LOW);
  });

async function runVitest() {
  console.log("\n== unit and integration tests");
  return (await runBeside(process.execPath, [toolPath("vitest", "vitest"), "run"], { stdio: "inherit" })) === 0;
}

install();
await Promise.all([providePostgres(), build()]);

const chromium = provideChromium();
const verdicts = await Promise.all([
  runVitest(),
  check("lint", "eslint", "eslint", ["--max-warnings=0", "."]),
  check("lint with types", "oxlint", "oxlint", []),
  check("format", "oxfmt", "oxfmt", ["--check"]),
  // TypeScript 7, which is several times as fast. ESLint's parser and Next.js need the `typescript` package to be 6.
  check("types", "typescript-native", "tsc", []),
  check("unused code", "knip", "knip", ["--no-progress"]),
]);
const env = { ...process.env, CHROMIUM_PATH: await chromium };
if (verdicts.includes(false)) fail("\nThe browser tests were not run, since something above failed.");

console.log("\n== browser tests");
run(process.execPath, ["scripts/e2e.js"], { env, stdio: "inherit" });
console.log("\nEverything passed.");
