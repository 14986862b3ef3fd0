// The static checks and all tests but the files named *.slow.*, or with --slow only those files.
import { execFile } from "node:child_process";
import { existsSync, statfsSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { provideChromium } from "./chromium.js";
import { install } from "./install.js";
import { provideTestPrograms } from "./programs.js";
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

const staticChecks = () => [
  check("lint", "eslint", "eslint", ["--max-warnings=0", "."]),
  check("lint with types", "oxlint", "oxlint", []),
  check("format", "oxfmt", "oxfmt", ["--check"]),
  // TypeScript 7, which is several times as fast. ESLint's parser and Next.js need the `typescript` package to be 6.
  check("types", "typescript-native", "tsc", []),
  check("unused code", "knip", "knip", ["--no-progress"]),
];

async function runVitest(args) {
  console.log("\n== unit and integration tests");
  const code = await runBeside(process.execPath, [toolPath("vitest", "vitest"), "run", ...args], { stdio: "inherit" });
  return code === 0;
}

/** The tests' databases are tens of thousands of files, which a disk is slow to write and to delete. */
function keepTemporaryFilesInMemory() {
  if (process.env.TMPDIR || !existsSync("/dev/shm")) return;
  const { bavail, bsize } = statfsSync("/dev/shm");
  if (bavail * bsize > 6 * 2 ** 30) process.env.TMPDIR = "/dev/shm";
}

const slow = process.argv.includes("--slow");
install();
await Promise.all([provideTestPrograms(), build()]);

const chromium = provideChromium();
keepTemporaryFilesInMemory();
const verdicts = await Promise.all([
  runVitest(slow ? [".slow."] : ["--exclude=**/*.slow.*"]),
  ...(slow ? [] : staticChecks()),
]);
const env = { ...process.env, CHROMIUM_PATH: await chromium };
if (verdicts.includes(false)) fail("\nThe browser tests were not run, since something above failed.");

console.log("\n== browser tests");
run(process.execPath, ["scripts/e2e.js", slow ? "--grep" : "--grep-invert", "\\.slow\\."], { env, stdio: "inherit" });
console.log(slow ? "\nThe slow tests passed." : "\nPassed. The slow tests are left: npm run test:slow");
