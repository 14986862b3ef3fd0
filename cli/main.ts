#!/usr/bin/env node
import { Command } from "commander";
import { isAppError } from "@/protocol/errors";
import { OperatorError } from "@/server/platform/system/errors";
import manifest from "../package.json" with { type: "json" };
import { backupCommand } from "./commands/backup";
import { importCommand } from "./commands/import";
import { keysCommand } from "./commands/keys";
import { resetLinkCommand } from "./commands/reset-link";
import { restoreCommand } from "./commands/restore";
import { startCommand } from "./commands/start";
import { unlockCommand } from "./commands/unlock";
import { verifyCommand } from "./commands/verify";

const program = new Command("quiet-hours")
  .description(manifest.description)
  .version(manifest.version)
  .addHelpText("after", "\nSettings come from the environment: see docs/configuration.md.");

for (const command of [
  startCommand,
  backupCommand,
  restoreCommand,
  importCommand,
  verifyCommand,
  unlockCommand,
  keysCommand,
  resetLinkCommand,
])
  program.addCommand(command);

function describe(error: unknown): unknown {
  if (isAppError(error)) return `Refused: ${error.code} ${JSON.stringify({ ...error.details, ...error.fields })}`;
  const isFromSystem = error instanceof Error && "syscall" in error;
  return error instanceof OperatorError || isFromSystem ? error.message : error;
}

try {
  await program.parseAsync();
} catch (error) {
  console.error(describe(error));
  process.exitCode = 1;
}
// Next.js keeps timers of its own, so the process is ended here, once a slow reader has taken all the output.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
process.exit();
