// The static checks, and the tests that a change affects. `npm run check -- BASE` compares with BASE in place of main,
// and with --list it only prints what it would run.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { chooseTests, isCode } from "./affected.js";
import { install } from "./install.js";
import { provideTestPrograms } from "./programs.js";
import { fail, toolPath } from "./run.js";
import { build, generateDatabaseClient } from "./steps.js";
import { keepTemporaryFilesInMemory, runBrowserTests, runVitest, staticChecks } from "./suite.js";

const outputOf = (command, ...args) => execFileSync(command, args, { encoding: "utf8" });
const gitPaths = (command, ...args) =>
  outputOf("git", command, "-z", ...args)
    .split("\0")
    .filter(Boolean);
const untracked = gitPaths("ls-files", "--others", "--exclude-standard");

/** Commits that the base lacks, and work that is not committed. What only the base has gained is no part of it. */
function changedSince(base) {
  const { status, stdout } = spawnSync("git", ["merge-base", base, "HEAD"], { encoding: "utf8" });
  if (status !== 0)
    fail(`There is no ${base} to compare with. Name a branch or a commit: npm run check -- origin/main`);
  return [...gitPaths("diff", "--name-only", "--no-renames", stdout.trim(), "--"), ...untracked];
}

/** The files that `npm test` runs. */
function listTests(files) {
  const listed = JSON.parse(outputOf(process.execPath, toolPath("vitest", "vitest"), "list", "--filesOnly", "--json"));
  const tests = listed.map(({ file }) => path.relative(".", file).replaceAll(path.sep, "/"));
  const specs = files.filter(
    (file) => file.endsWith(".spec.ts") && (process.env.FIREFOX_PATH || !file.includes("firefox")),
  );
  return [...tests, ...specs].filter((file) => !file.includes(".slow.")).sort();
}

function describeChoice(reasons, left) {
  const chosen = [...reasons].sort().map(([file, reason]) => `  ${file} (${reason})`);
  const counts = new Map();
  for (const [folder] of left.map((file) => file.split("/"))) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  const byFolder = [...counts].map(([folder, count]) => `${count} in ${folder}/`).join(", ");
  return {
    chosen: [`Test files chosen: ${chosen.length}`, ...chosen].join("\n"),
    left: `Left to npm test: ${byFolder || "none"}. Left to npm run test:slow: every slow test.`,
  };
}

const { values, positionals } = parseArgs({ options: { list: { type: "boolean" } }, allowPositionals: true });
const [base = "main"] = positionals;
const changed = changedSince(base);
install();

const files = [...gitPaths("ls-files"), ...untracked].filter(isCode).filter(existsSync);
const candidates = listTests(files);
const sources = new Map(files.map((file) => [file, readFileSync(file, "utf8")]));
const { reasons, needsBuild } = chooseTests(changed, sources, candidates);
const choice = describeChoice(
  reasons,
  candidates.filter((file) => !reasons.has(file)),
);
console.log(`Files that differ from ${base}: ${changed.length}\n${choice.chosen}\n${choice.left}`);
if (values.list) process.exit();

const specs = [...reasons.keys()].filter((file) => file.endsWith(".spec.ts"));
const tests = [...reasons.keys()].filter((file) => !specs.includes(file));
const rulesChanged = changed.some((file) => /^(eslint\.config\.js$|package-lock\.json$|scripts\/lint\/)/.test(file));

await Promise.all([reasons.size > 0 && provideTestPrograms(), needsBuild ? build() : generateDatabaseClient()]);
keepTemporaryFilesInMemory();
const verdicts = await Promise.all([
  tests.length === 0 || runVitest(tests),
  ...staticChecks(rulesChanged ? ["."] : changed.filter((file) => sources.has(file))),
]);
if (verdicts.includes(false))
  fail(`\nSomething above failed.${specs.length > 0 ? " The browser tests were not run." : ""}`);
if (specs.length > 0) runBrowserTests(specs);
console.log(`\nPassed. ${choice.left}`);
