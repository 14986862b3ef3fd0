import { install } from "./install.js";
import { providePostgres } from "./programs.js";
import { runBeside, toolPath } from "./run.js";

install();
await providePostgres();
const args = [toolPath("tsx", "tsx"), "scripts/migration/write.ts", ...process.argv.slice(2)];
process.exitCode = (await runBeside(process.execPath, args, { stdio: "inherit" })) ?? 1;
