// The scripts in this folder run in a bare clone, so they import nothing but Node until the install is done.
import { spawn, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: "1", CHECKPOINT_DISABLE: "1", PRISMA_HIDE_UPDATE_MESSAGE: "1" });

export const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Output goes to standard error, which leaves standard output to the command that is being prepared for. */
export function run(command, args, options = {}) {
  const { status, signal } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (signal) process.exit(1);
  if (status !== 0) fail(`Failed: ${[command, ...args].join(" ")}`);
}

/** Lets other work go on meanwhile. Resolves to the exit code: null if the command is missing or was killed. */
export function runBeside(command, args, options = {}) {
  return new Promise((resolve) => {
    spawn(command, args, { stdio: ["ignore", 2, 2], ...options })
      .on("error", () => resolve(null))
      .on("close", resolve);
  });
}

/** The script behind a command of an installed package. */
export function toolPath(packageName, command) {
  const { bin } = readJson(`node_modules/${packageName}/package.json`);
  return `node_modules/${packageName}/${bin[command] ?? bin}`;
}

export function runTool(packageName, command, args, options) {
  run(process.execPath, [toolPath(packageName, command), ...args], options);
}
