import { providePostgres } from "./programs.js";
import { runBeside, toolPath } from "./run.js";
import { generateDatabaseClient } from "./steps.js";

// So that the editor and the type checker know the new columns too.
await generateDatabaseClient();
await providePostgres();
const args = [toolPath("tsx", "tsx"), "scripts/migration/write.ts", ...process.argv.slice(2)];
process.exitCode = (await runBeside(process.execPath, args, { stdio: "inherit" })) ?? 1;
