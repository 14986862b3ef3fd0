// The static checks and all tests but the files named *.slow.*, or with --slow only those files.
import { provideChromium } from "./chromium.js";
import { install } from "./install.js";
import { provideTestPrograms } from "./programs.js";
import { fail } from "./run.js";
import { build } from "./steps.js";
import { keepTemporaryFilesInMemory, runBrowserTests, runVitest, staticChecks } from "./suite.js";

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

runBrowserTests([slow ? "--grep" : "--grep-invert", "\\.slow\\."], env);
console.log(slow ? "\nThe slow tests passed." : "\nPassed. The slow tests are left: npm run test:slow");
