// The parts that `npm test` and `npm run check` share.
import { execFile } from "node:child_process";
import { existsSync, statfsSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { run, runBeside, toolPath } from "./run.js";

/** Uses the time that the tests leave idle, and prints its output in one piece. Resolves to whether it passed. */
const check = (name, packageName, command, args) =>
  new Promise((resolve) => {
    const { pid } = execFile(process.execPath, [toolPath(packageName, command), ...args], (error, stdout, stderr) => {
      console.log(`\n== ${name}: ${error ? "failed" : "passed"}\n${stdout}${stderr}`.trimEnd());
      resolve(!error);
    });
    setPriority(pid, constants.priority.PRIORITY_LOW);
  });

/** @param linted The paths for ESLint, which is the slowest. The other checks always read everything. */
export const staticChecks = (linted = ["."]) => [
  linted.length === 0 || check("lint", "eslint", "eslint", ["--max-warnings=0", "--no-warn-ignored", ...linted]),
  check("lint with types", "oxlint", "oxlint", []),
  check("format", "oxfmt", "oxfmt", ["--check"]),
  // TypeScript 7, which is several times as fast. ESLint's parser and Next.js need the `typescript` package to be 6.
  check("types", "typescript-native", "tsc", []),
  check("unused code", "knip", "knip", ["--no-progress"]),
];

export async function runVitest(args) {
  console.log("\n== unit and integration tests");
  const code = await runBeside(process.execPath, [toolPath("vitest", "vitest"), "run", ...args], { stdio: "inherit" });
  return code === 0;
}

/** Builds what has changed first, and ends this process if a test fails. */
export function runBrowserTests(args, env = process.env) {
  console.log("\n== browser tests");
  run(process.execPath, ["scripts/e2e.js", ...args], { env, stdio: "inherit" });
}

/** The tests' databases are tens of thousands of files, which a disk is slow to write and to delete. */
export function keepTemporaryFilesInMemory() {
  if (process.env.TMPDIR || !existsSync("/dev/shm")) return;
  const { bavail, bsize } = statfsSync("/dev/shm");
  if (bavail * bsize > 6 * 2 ** 30) process.env.TMPDIR = "/dev/shm";
}
